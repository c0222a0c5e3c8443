import type { Position } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { DecodedUploads } from '@libs/read-models/decoded-uploads';
import type { ReadModel } from '@libs/read-models/read-model';
import { projectionsVersion } from '@libs/read-models/read-models';
import { pause } from '@libs/support/clock';
import { messageOf, Unusable } from '@libs/support/errors';
import { type LiveFollower, runBuildJob } from './build-job';
import { runDryRunJob } from './dry-run-job';
import { followLog } from './follow-log';
import { readManifest } from './manifest';
import type { MemoryWatch } from './out-of-memory';
import { makePlan, type Plan, releasePlan } from './plan';
import { recordProjectorError } from './projector-error';
import type { OpenGeneration, RunnerContext, RunnerMessage } from './runner-context';
import type { Stores } from './stores';
import { SLICE_MS } from './time-slice';

/** The last delay repeats. It must stay well under CURRENT_FOR_SECONDS in projector-error.ts. */
const RETRY_DELAYS_MS = [250, 500, 1000, 2000, 4000];
const WATCH_MS = 200;

/** Keeps the live generation following the log, and works on the manifest's job beside it. */
export class ProjectionRunner {
  readonly uploads = new DecodedUploads();
  private readonly context: RunnerContext;
  /** Since the live generation last moved. */
  private failures: { count: number; lastWarning?: string } = { count: 0 };

  constructor(
    stores: Stores,
    models: readonly ReadModel[],
    notify: (message: RunnerMessage) => void,
    watch?: MemoryWatch,
  ) {
    this.context = {
      ...stores,
      journal: new Journal(stores.log),
      uploads: this.uploads,
      watch,
      models,
      projectionsVersion: projectionsVersion(models),
      notify,
    };
  }

  /** Runs until aborted. After any failure it starts again from what is stored; only `Unusable` ends it. */
  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      try {
        const plan = await makePlan(this.context);
        await this.runPlan(plan, signal).finally(() => releasePlan(plan));
        this.failures = { count: 0 };
      } catch (error) {
        if (error instanceof Unusable) throw error;
        const { count, lastWarning } = this.failures;
        const message = `Projection has paused and will try again: ${messageOf(error)}`;
        if (message !== lastWarning) this.context.notify({ kind: 'warn', message });
        this.failures = { count: count + 1, lastWarning: message };
        await recordProjectorError(this.context.readStore, message);
        await pause(RETRY_DELAYS_MS[count] ?? RETRY_DELAYS_MS.at(-1)!, signal);
      }
    }
  }

  /** Until any one part of the plan ends or fails. All parts have stopped when it returns. */
  private async runPlan(plan: Plan, outer: AbortSignal): Promise<void> {
    const { live, job, target } = plan;
    if (!live && !job) return pause(WATCH_MS, outer);
    const over = new AbortController();
    const signal = AbortSignal.any([outer, over.signal]);
    const tasks = [this.watchManifest(plan, signal)];
    let follower: LiveFollower | undefined;
    if (live) {
      const stopLive = new AbortController();
      const following = this.follow(live, AbortSignal.any([signal, stopLive.signal]));
      const stop = (): Promise<void> => {
        stopLive.abort();
        return following;
      };
      follower = { ...live, stop };
      // Being stopped for a swap must not end the job that is swapping.
      tasks.push(following.then(() => (stopLive.signal.aborted ? tasks[0] : undefined)));
    }
    if (job && target) tasks.push(runBuildJob(this.context, job, target, follower, signal));
    else if (job && live) tasks.push(runDryRunJob(this.context, job, live, signal));
    try {
      await Promise.race(tasks);
    } finally {
      over.abort();
      await Promise.allSettled(tasks);
    }
  }

  private async follow(live: OpenGeneration, signal: AbortSignal): Promise<void> {
    let start: Position | undefined;
    for await (const position of followLog(this.context, live, SLICE_MS.live, signal)) {
      if (position !== (start ??= position)) this.failures = { count: 0 };
      this.context.notify({ kind: 'moved', generationId: live.info.id, position });
    }
  }

  /** Ends when a job is asked for or cancelled, from whichever process. */
  private async watchManifest({ live, job }: Plan, signal: AbortSignal): Promise<void> {
    for (await pause(WATCH_MS, signal); !signal.aborted; await pause(WATCH_MS, signal)) {
      const now = await readManifest(this.context.readStore);
      if (now.job?.id !== job?.id || now.live?.id !== live?.info.id) return;
    }
  }
}
