import { randomBytes } from 'node:crypto';
import { DEFAULT_RULES } from '@libs/domain/classification/rules';
import { pause } from '@libs/domain/clock';
import { messageOf, Unusable } from '@libs/domain/errors';
import type { Position } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { Projector } from '@libs/read-models/projector';
import type { ReadModel } from '@libs/read-models/read-model';
import { projectionsVersion } from '@libs/read-models/read-models';
import type { Generation } from '@libs/read-store/read-store';
import { followLog } from './follow-log';
import { type GenerationInfo, openIfSound, readManifest, replaceManifest } from './manifest';
import type { Stores } from './stores';

export type RunnerNews = { kind: 'moved' } | { kind: 'info' | 'warn'; message: string };

const RETRY_MS = 500;
/** A new generation goes live once it has reached a head of the log that is at most this old. */
const CAUGHT_UP_MS = 1000;

/** Keeps the live generation following the log, and builds one when there is none that can be trusted. */
export class ProjectionRunner {
  private readonly journal: Journal;
  private readonly version: string;

  constructor(
    private readonly stores: Stores,
    private readonly models: readonly ReadModel[],
    private readonly tell: (news: RunnerNews) => void,
  ) {
    this.journal = new Journal(stores.log);
    this.version = projectionsVersion(models);
  }

  /** Runs until aborted. After any failure it starts again from what is stored; only `Unusable` ends it. */
  async run(signal: AbortSignal): Promise<void> {
    let lastWarning: string | undefined;
    while (!signal.aborted) {
      try {
        await this.followOrBuild(signal);
      } catch (error) {
        if (error instanceof Unusable) throw error;
        const message = `Projection has paused and will try again: ${messageOf(error)}`;
        if (message !== lastWarning) this.tell({ kind: 'warn', message });
        lastWarning = message;
        await pause(RETRY_MS, signal);
      }
    }
  }

  private async followOrBuild(signal: AbortSignal): Promise<void> {
    const { live } = (await readManifest(this.stores.readStore)).value;
    const generation = await openIfSound(this.stores, live, this.version);
    if ('flaw' in generation) return this.build(generation.flaw, signal);
    await this.dropUnlisted();
    await this.follow(live!, generation, signal, () => Promise.resolve(false));
  }

  private async build(reason: string, signal: AbortSignal): Promise<void> {
    const { log, readStore } = this.stores;
    let manifest = await readManifest(readStore);
    const { building } = manifest.value;
    const generation = await openIfSound(this.stores, building, this.version);
    if ('flaw' in generation) {
      const id = randomBytes(6).toString('hex');
      const info = { id, logId: await log.identity(), projectionsVersion: this.version, rules: DEFAULT_RULES };
      await replaceManifest(readStore, manifest, { building: info });
      await readStore.createGeneration(
        id,
        this.models.flatMap((model) => model.tables),
      );
      if (await log.head()) this.tell({ kind: 'info', message: `Building the read models from the log: ${reason}` });
      return;
    }
    await this.dropUnlisted();
    let target = { position: await log.head(), setAt: performance.now() };
    await this.follow(building!, generation, signal, async (position) => {
      if (position < target.position) return false;
      if (performance.now() - target.setAt > CAUGHT_UP_MS) {
        target = { position: await log.head(), setAt: performance.now() };
        if (position < target.position) return false;
      }
      manifest = await replaceManifest(readStore, manifest, { live: building });
      if (position) this.tell({ kind: 'info', message: 'The read models are built' });
      return true;
    });
  }

  private async follow(
    { rules }: GenerationInfo,
    generation: Generation,
    signal: AbortSignal,
    isDone: (position: Position) => Promise<boolean>,
  ): Promise<void> {
    const projector = new Projector(this.models, this.journal, generation, rules);
    try {
      for await (const position of followLog(this.journal, generation, projector, signal)) {
        if (await isDone(position)) return;
        this.tell({ kind: 'moved' });
      }
    } finally {
      generation.release();
    }
  }

  /**
   * A generation enters the manifest before it is made. So one that exists, and is not in a manifest read after that,
   * is dead, even if this runner has long since lost its lease.
   */
  private async dropUnlisted(): Promise<void> {
    const { readStore } = this.stores;
    const existing = await readStore.listGenerations();
    const { live, building } = (await readManifest(readStore)).value;
    for (const id of existing) if (id !== live?.id && id !== building?.id) await readStore.dropGeneration(id);
  }
}
