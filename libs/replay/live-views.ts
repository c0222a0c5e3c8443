import { exhaustMap, filter, firstValueFrom, interval, merge, mergeMap, of, Subject, timeout } from 'rxjs';
import { Classifier } from '@libs/domain/classification/classifier';
import { type Position, START } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { type ReadView, ReadViews } from '@libs/read-models/read-view';
import type { Generation } from '@libs/read-store/read-store';
import { nowInSeconds } from '@libs/support/clock';
import { Unavailable } from '@libs/support/errors';
import { type GenerationInfo, readManifest } from './manifest';
import type { Moved } from './runner-context';
import type { Stores } from './stores';
import { openIfValid } from './validate-generation';

/** The checkpoint is polled too, because a projector in another process cannot announce that it has advanced. */
const POLL_MS = 20;
const IDENTITY_CHECK_MS = 2000;
/** Answers that began before a swap go on reading the generation that they began with. */
const RELEASE_DELAY_MS = 30 * 60_000;

interface Opened {
  generation: Generation;
  classifier: Classifier;
}

type Reached = 'yes' | 'not yet' | 'no';

class NotBuilt extends Unavailable {}

/** Gives queries the live generation of the read models, and lets a writer wait until it shows the write. */
export class LiveViews extends ReadViews {
  /** Fed by this process's projector. */
  readonly moved = new Subject<Moved>();
  private live?: { id: string; opened: Promise<Opened> };
  private identityCheckedAt = performance.now();
  /** Reads are refused until the live generation is this far. Undefined stands for the log's head, not yet asked for. */
  private leastPosition: Position | undefined = START;

  constructor(
    private readonly stores: Stores,
    private readonly projectionsVersion: string,
  ) {
    super();
  }

  /** Refuses reads until the read models have all that the log holds now: after a crash they may lack accepted uploads. */
  holdUntilCaughtUp(): void {
    this.leastPosition = undefined;
  }

  async current(): Promise<ReadView> {
    const { id, generation, classifier } = await this.openServable();
    return { generationId: id, tables: generation, classifier, now: nowInSeconds() };
  }

  /** How far the live generation has got. */
  async position(): Promise<Position> {
    return (await (await this.openLive()).generation.checkpoint()).position;
  }

  /** The head is asked of the log itself: one tracked by the projector would stand still if the projector died. */
  async lag(): Promise<{ behind: number; unit: string }> {
    const { log } = this.stores;
    const head = await log.head();
    return { behind: Math.max(0, log.distance(await this.position(), head)), unit: log.unit };
  }

  /** Whether queries see the log up to a position, within the time. It does not wait for a store that is away. */
  async reach(position: Position, timeoutMs: number): Promise<boolean> {
    const polls = merge(of(undefined), interval(POLL_MS)).pipe(exhaustMap(() => this.check(position)));
    const moves = this.moved.pipe(
      filter((moved) => moved.position >= position),
      // The projector's word about the generation that is being served needs no check in the store.
      mergeMap(({ generationId }) =>
        generationId === this.live?.id && this.leastPosition === START ? of('yes') : this.check(position),
      ),
    );
    const reached = merge(polls, moves).pipe(
      filter((answer) => answer !== 'not yet'),
      timeout({ first: timeoutMs, with: () => of('no') }),
    );
    return (await firstValueFrom(reached)) === 'yes';
  }

  private async check(position: Position): Promise<Reached> {
    try {
      const { generation } = await this.openServable();
      return (await generation.checkpoint()).position >= position ? 'yes' : 'not yet';
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      return error instanceof NotBuilt ? 'not yet' : 'no';
    }
  }

  private async openServable(): Promise<Opened & { id: string }> {
    const live = await this.openLive();
    if (this.leastPosition !== START) {
      const leastPosition = (this.leastPosition ??= await this.stores.log.head());
      if ((await live.generation.checkpoint()).position < leastPosition)
        throw new NotBuilt('The read models are catching up with the event log');
      this.leastPosition = START;
    }
    return live;
  }

  /** The manifest is read every time, so that a swap reaches all processes at once. */
  private async openLive(): Promise<Opened & { id: string }> {
    const { live: info } = await readManifest(this.stores.readStore);
    if (!info) throw new NotBuilt('The read models are being built from the event log');
    if (this.live?.id !== info.id) {
      this.forgetLive();
      this.live = { id: info.id, opened: this.open(info) };
    }
    const { live } = this;
    this.watchIdentity(info);
    try {
      return { id: info.id, ...(await live.opened) };
    } catch (error) {
      if (this.live === live) this.live = undefined;
      throw error;
    }
  }

  private async open(info: GenerationInfo): Promise<Opened> {
    const generation = await openIfValid(this.stores, info, this.projectionsVersion);
    if ('invalidBecause' in generation)
      throw new NotBuilt(`The read models must be built again: ${generation.invalidBecause}`);
    return { generation, classifier: new Classifier(info.rules) };
  }

  /** Notices a log that is replaced under a running server. No read waits for it, since reads go on with the log away. */
  private watchIdentity({ logId }: GenerationInfo): void {
    if (performance.now() - this.identityCheckedAt < IDENTITY_CHECK_MS) return;
    this.identityCheckedAt = performance.now();
    new Journal(this.stores.log).identity().then(
      (identity) => identity !== logId && this.forgetLive(),
      () => undefined,
    );
  }

  private forgetLive(): void {
    const releaseLater = ({ generation }: Opened): unknown =>
      setTimeout(() => generation.release(), RELEASE_DELAY_MS).unref();
    this.live?.opened.then(releaseLater, () => undefined);
    this.live = undefined;
  }
}
