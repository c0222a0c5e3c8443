import type { EventLog, Position } from '@libs/event-log/event-log';
import type { ReadStore } from '@libs/read-store/read-store';
import { Unavailable } from '@libs/support/errors';
import type { LiveViews } from './live-views';
import { currentProjectorError } from './projector-error';

export interface FreshnessTiming {
  /** A projector that has just recovered gets this long to show it. */
  graceMs: number;
  /** How long a verdict waits for a projector that is at work. */
  catchUpMs: number;
  /** Read models that lack events, and stand still for this long, have stalled though nobody has said why. */
  standstillMs: number;
}

export interface Stall {
  message: string;
  /** The projector has reported a failure. Otherwise it may only be busy with a huge upload, or not be running. */
  hasFailed: boolean;
}

const DEFAULT_TIMING: FreshnessTiming = { graceMs: 1000, catchUpMs: 10_000, standstillMs: 30_000 };
const LACKING = 'The read models lack what was uploaded last.';

/** Tells, in any process, whether answers leave out what the log has accepted. `head` is the log's. */
export class Freshness {
  private behind?: { position: Position; since: number };

  constructor(
    private readonly views: LiveViews,
    private readonly readStore: ReadStore,
    private readonly timing: FreshnessTiming = DEFAULT_TIMING,
  ) {}

  /** Undefined while the read models are up to date, or on their way there. */
  async stall(head: Position): Promise<Stall | undefined> {
    const position = await this.views.position();
    if (position >= head) return undefined;
    if (this.behind?.position !== position) this.behind = { position, since: performance.now() };
    const hasStoodStill = performance.now() - this.behind.since >= this.timing.standstillMs;
    const failure = await currentProjectorError(this.readStore);
    if (!(failure || hasStoodStill) || (await this.views.reach(head, this.timing.graceMs))) return undefined;
    const cause = failure ?? 'They are standing still: no projector is running, or it is held up.';
    return { message: `${LACKING} ${cause}`, hasFailed: failure !== undefined };
  }

  /** As `catchUp`, with a log that may be away. */
  catchUpWith(log: EventLog): Promise<string | undefined> {
    return log.head().then(
      (head) => this.catchUp(head),
      (error: unknown) => {
        if (!(error instanceof Unavailable)) throw error;
        return `The read models may lack what was uploaded last. ${error.message}`;
      },
    );
  }

  /** Waits for the read models to reach the head, and says why if they do not. */
  async catchUp(head: Position): Promise<string | undefined> {
    if ((await this.views.position()) >= head) return undefined;
    const stall = await this.stall(head);
    if (stall) return stall.message;
    if (await this.views.reach(head, this.timing.catchUpMs)) return undefined;
    return (await this.stall(head))?.message ?? `${LACKING} The projector is behind, or none is running.`;
  }
}
