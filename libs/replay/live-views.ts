import { exhaustMap, filter, firstValueFrom, interval, merge, of, Subject, timeout } from 'rxjs';
import { Classifier } from '@libs/domain/classification/classifier';
import { nowInSeconds } from '@libs/domain/clock';
import { Unavailable } from '@libs/domain/errors';
import { type Position, START } from '@libs/event-log/event-log';
import { type ReadView, ReadViews } from '@libs/read-models/read-view';
import type { Generation } from '@libs/read-store/read-store';
import { type GenerationInfo, openIfSound, readManifest } from './manifest';
import type { Stores } from './stores';

/** For a projector in another process, which cannot say when it has moved. */
const POLL_MS = 20;

interface Opened {
  generation: Generation;
  classifier: Classifier;
}

class NotBuilt extends Unavailable {}

/** Hands queries the live generation, and lets writers wait for it. */
export class LiveViews extends ReadViews {
  /** Fed by this process's projector. */
  readonly moved = new Subject<void>();
  private live?: { id: string; opened: Promise<Opened> };
  private floor: Position = START;

  constructor(
    private readonly stores: Stores,
    private readonly projectionsVersion: string,
  ) {
    super();
  }

  /** Refuses reads until the read models reach a position: after a crash they may lack uploads that were accepted. */
  holdUntil(position: Position): void {
    this.floor = position;
  }

  async current(): Promise<ReadView> {
    const { id, generation, classifier } = await this.openLive();
    if (this.floor !== START) {
      if ((await generation.checkpoint()).position < this.floor) {
        throw new NotBuilt('The read models are catching up with the event log');
      }
      this.floor = START;
    }
    return { generationId: id, tables: generation, classifier, now: nowInSeconds() };
  }

  /** Whether queries see the log up to a position, within the time. It does not wait for a store that is away. */
  async reach(position: Position, timeoutMs: number): Promise<boolean> {
    const reached = merge(of(undefined), this.moved, interval(POLL_MS)).pipe(
      exhaustMap(() => this.check(position)),
      filter((answer) => answer !== 'not yet'),
      timeout({ first: timeoutMs, with: () => of('no') }),
    );
    return (await firstValueFrom(reached)) === 'yes';
  }

  private async check(position: Position): Promise<'yes' | 'not yet' | 'no'> {
    try {
      const { generation } = await this.openLive();
      return (await generation.checkpoint()).position >= position ? 'yes' : 'not yet';
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      return error instanceof NotBuilt ? 'not yet' : 'no';
    }
  }

  /** The manifest is read every time, so that a swap reaches all processes at once. */
  private async openLive(): Promise<Opened & { id: string }> {
    const { live: info } = (await readManifest(this.stores.readStore)).value;
    if (!info) throw new NotBuilt('The read models are being built from the event log');
    if (this.live?.id !== info.id) {
      this.live?.opened.then(({ generation }) => generation.release()).catch(() => undefined);
      this.live = { id: info.id, opened: this.open(info) };
    }
    const { live } = this;
    try {
      return { id: info.id, ...(await live.opened) };
    } catch (error) {
      if (this.live === live) this.live = undefined;
      throw error;
    }
  }

  private async open(info: GenerationInfo): Promise<Opened> {
    const generation = await openIfSound(this.stores, info, this.projectionsVersion);
    if ('flaw' in generation) throw new NotBuilt(`The read models must be built again: ${generation.flaw}`);
    return { generation, classifier: new Classifier(info.rules) };
  }
}
