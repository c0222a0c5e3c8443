import { once } from 'node:events';
import type { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Logger } from 'pino';
import type { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import type { LiveViews } from '@libs/replay/live-views';
import { nowInSeconds, pause } from '@libs/support/clock';
import { messageOf } from '@libs/support/errors';
import type { Integrations } from '../settings/integrations';
import { BuildbotLearner } from './buildbot-learner';
import { fillGaps } from './fill-gaps';

const LOOK_EVERY_MS = 500;
const LONGEST_BACKOFF_MS = 15_000;
const SWEEP_EVERY_MS = 3_600_000;

export interface JobParts {
  views: LiveViews;
  commands: CommandBus;
  queries: QueryBus;
  integrations: Integrations;
  archives: ArchiveLibrary;
  logger: Logger;
}

/** Work that no upload should wait for. What there is to do is read from the read models, so a restart loses none. */
export async function runBackgroundJobs(parts: JobParts, signal: AbortSignal): Promise<void> {
  const { integrations, archives, logger } = parts;
  const repeat = async (what: string, everyMs: number, job: () => Promise<unknown>): Promise<void> => {
    for (let failures = 0; !signal.aborted;) {
      try {
        await job();
        failures = 0;
      } catch (error) {
        if (failures++ === 0 && !signal.aborted) logger.warn(`${what} has to wait: ${messageOf(error)}`);
      }
      await pause(failures > 0 ? Math.min(LONGEST_BACKOFF_MS, LOOK_EVERY_MS * 2 ** failures) : everyMs, signal);
    }
  };
  if (signal.aborted) return;
  const jobs = Promise.all([
    repeat('Removing expired archives', SWEEP_EVERY_MS, () => archives.removeExpired(nowInSeconds())),
    ...[...integrations.repositories.values()].map((repository) =>
      repeat(`Filling in the commits of ${repository.id}`, LOOK_EVERY_MS, () => fillGaps(parts, repository, signal)),
    ),
    ...[...integrations.config.buildbotMasters].map(([master, url]) => {
      const learner = new BuildbotLearner(parts, master, url);
      return repeat(`Asking the Buildbot master ${master}`, LOOK_EVERY_MS, () => learner.learn(signal));
    }),
  ]);
  // A slow `git fetch` must not hold up the hand-over of the lease. All that an job records is safe to repeat.
  await Promise.race([jobs, once(signal, 'abort')]);
}
