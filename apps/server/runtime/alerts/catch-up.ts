import type { Position } from '@libs/event-log/event-log';
import type { LiveViews } from '@libs/replay/live-views';
import { Unavailable } from '@libs/support/errors';

/** Short, since a server that stops waits for it. The caller tries again. */
const PATIENCE_MS = 3000;

/** Alerts go by what the read models show of their own events. Acting before that would repeat a message. */
export async function catchUp(views: LiveViews, position: Position): Promise<void> {
  if (!(await views.reach(position, PATIENCE_MS))) throw new Unavailable('The read models are behind');
}

/** Keeps a job from acting until the read models show all that it, or the last holder of the lease, has recorded. */
export class OwnEvents {
  /** Undefined stands for the log's head, not yet asked for. */
  private unseen: Position | undefined;
  private areSeen = false;

  constructor(
    private readonly views: LiveViews,
    private readonly head: () => Promise<Position>,
  ) {}

  async afterThem(step: () => Promise<void>): Promise<void> {
    if (!this.areSeen) await catchUp(this.views, (this.unseen ??= await this.head()));
    // A step that fails may have recorded something first.
    [this.areSeen, this.unseen] = [false, undefined];
    await step();
    this.areSeen = true;
  }
}
