import { Inject, Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { Logger } from 'pino';
import { auditTime, concatMap, endWith, fromEvent, interval, lastValueFrom, merge, takeUntil } from 'rxjs';
import { RecordProcessing } from '@libs/commands/record-processing/record-processing.handler';
import { ReadStore } from '@libs/read-store/read-store';
import { Lease } from '@libs/replay/lease';
import { LiveViews } from '@libs/replay/live-views';
import { OutcomeRecorder } from '@libs/replay/outcome-recorder';
import { ParsedUploadChannel } from '@libs/replay/parsed-upload-channel';
import { runProjectorThread } from '@libs/replay/projector-thread';
import type { RunnerMessage } from '@libs/replay/runner-context';
import { Unavailable } from '@libs/support/errors';
import { FatalErrors } from '../fatal-errors';
import { LOGGER } from '../logger';
import { SETTINGS, type Settings } from '../settings/settings';
import { BackgroundJobs } from './background-jobs';

/** Outcomes are gathered for this long, so that they share a write to the log. */
const GATHER_MS = 1000;
const RETRY_MS = 5000;

/** Runs the projector's thread and the background jobs whenever this process holds the lease. */
@Injectable()
export class ProjectionService implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly stop = new AbortController();
  private running?: Promise<void>;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly readStore: ReadStore,
    private readonly views: LiveViews,
    private readonly parsedUploads: ParsedUploadChannel,
    private readonly commands: CommandBus,
    private readonly jobs: BackgroundJobs,
    private readonly fatalErrors: FatalErrors,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onApplicationBootstrap(): void {
    this.views.holdUntilCaughtUp();
    // The lease is renewed from this thread, because a huge upload can keep the projector's busy for longer than it lasts.
    this.running = new Lease(this.readStore)
      .whileHeld((held) => this.project(held), this.stop.signal)
      .catch((error: unknown) => this.fatalErrors.report(error));
  }

  /** This hook, and no earlier one, comes after HTTP has drained. The last uploads wait for the projection. */
  async onApplicationShutdown(): Promise<void> {
    this.stop.abort();
    await this.running;
  }

  private async project(signal: AbortSignal): Promise<void> {
    const { settings, parsedUploads, views, logger } = this;
    logger.info('This process now projects');
    const notify = (update: RunnerMessage): void =>
      update.kind === 'moved' ? views.moved.next(update) : logger[update.kind](update.message);
    await Promise.all([
      runProjectorThread({ settings: settings.stores, parsedUploads, notify }, signal),
      this.recordOutcomes(signal),
      this.jobs.run(signal),
    ]);
  }

  /** Appends an UploadProcessed event for each upload that the read models have taken in. */
  private async recordOutcomes(signal: AbortSignal): Promise<void> {
    const recorder = new OutcomeRecorder(this.views, (stream, outcome) =>
      this.commands.execute(new RecordProcessing(stream, outcome)),
    );
    const recordAll = (): Promise<void> =>
      recorder.recordAll().catch((error: unknown) => {
        if (!(error instanceof Unavailable)) this.logger.error({ err: error }, 'Recording UploadProcessed failed');
      });
    await lastValueFrom(
      merge(this.views.moved, interval(RETRY_MS)).pipe(
        auditTime(GATHER_MS),
        takeUntil(fromEvent(signal, 'abort')),
        endWith(undefined),
        concatMap(recordAll),
      ),
    );
  }
}
