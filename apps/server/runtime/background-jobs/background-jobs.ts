import { once } from 'node:events';
import { Inject, Injectable } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Logger } from 'pino';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { LiveViews } from '@libs/replay/live-views';
import { nowInSeconds, pause } from '@libs/support/clock';
import { messageOf } from '@libs/support/errors';
import { AlertJobs } from '../alerts/alert-jobs';
import { LOGGER } from '../logger';
import { Integrations } from '../settings/integrations';
import { BuildbotLearner } from './buildbot-learner';
import { fillGaps } from './fill-gaps';

const POLL_MS = 500;
const LONGEST_BACKOFF_MS = 15_000;
/** An alert is due within 15 s of its upload, even one that comes just after a store's outage. */
const ALERTS_BACKOFF_MS = 2000;
const SWEEP_EVERY_MS = 3_600_000;

/** Work that no upload should wait for. Each job finds its work in the read models, so a restart loses none. */
@Injectable()
export class BackgroundJobs {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly views: LiveViews,
    private readonly archives: ArchiveLibrary,
    private readonly integrations: Integrations,
    private readonly alerts: AlertJobs,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  async run(signal: AbortSignal): Promise<void> {
    const { commands, queries, views, archives, integrations, logger } = this;
    const repeat = async (
      what: string,
      everyMs: number,
      job: () => Promise<unknown>,
      backoffMs: number = LONGEST_BACKOFF_MS,
    ): Promise<void> => {
      for (let failures = 0; !signal.aborted;) {
        try {
          await job();
          failures = 0;
        } catch (error) {
          if (failures++ === 0 && !signal.aborted) logger.warn(`${what} has to wait: ${messageOf(error)}`);
        }
        await pause(failures > 0 ? Math.min(backoffMs, POLL_MS * 2 ** failures) : everyMs, signal);
      }
    };
    if (signal.aborted) return;
    const parts = { commands, queries, views };
    const jobs = Promise.all([
      repeat('Removing expired archives', SWEEP_EVERY_MS, () => archives.removeExpired(nowInSeconds())),
      ...[...integrations.repositories.values()].map((repository) =>
        repeat(`Filling in the commits of ${repository.id}`, POLL_MS, () => fillGaps(parts, repository, signal)),
      ),
      ...[...integrations.config.buildbotMasters].map(([master, url]) => {
        const learner = new BuildbotLearner(parts, master, url);
        return repeat(`Asking the Buildbot master ${master}`, POLL_MS, () => learner.learn(signal));
      }),
      ...this.alerts.start(signal).map(({ what, step }) => repeat(what, POLL_MS, step, ALERTS_BACKOFF_MS)),
    ]);
    // A slow `git fetch` must not keep another process from taking the lease. All that a job records is safe to repeat.
    await Promise.race([jobs, once(signal, 'abort')]);
  }
}
