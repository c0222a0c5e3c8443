import { auditTime, concatMap, endWith, fromEvent, interval, lastValueFrom, merge, takeUntil } from 'rxjs';
import { RecordProcessing } from '@libs/commands/record-processing/record-processing.handler';
import type { ReadStore } from '@libs/read-store/read-store';
import { Lease } from '@libs/replay/lease';
import { OutcomeRecorder } from '@libs/replay/outcome-recorder';
import type { ParsedUploadChannel } from '@libs/replay/parsed-upload-channel';
import { runProjectorThread } from '@libs/replay/projector-thread';
import type { RunnerNews } from '@libs/replay/runner-context';
import type { StoreSettings } from '@libs/replay/stores';
import { Unavailable } from '@libs/support/errors';
import { type JobParts, runBackgroundJobs } from './run-background-jobs';

/** Outcomes are gathered for this long, so that they share a write to the log. */
const GATHER_MS = 1000;
const RETRY_MS = 5000;

export interface ProjectionParts extends JobParts {
  stores: StoreSettings;
  readStore: ReadStore;
  parsedUploads: ParsedUploadChannel;
}

/** Whenever this process has the lease, keeps the read models following the log, and the log told of it. */
export function runProjection(parts: ProjectionParts, signal: AbortSignal): Promise<void> {
  // The lease is renewed from this thread, because a huge upload can keep the projector's busy for longer than it lasts.
  return new Lease(parts.readStore).whileHeld((held) => project(parts, held), signal);
}

async function project(parts: ProjectionParts, signal: AbortSignal): Promise<void> {
  const { stores: settings, parsedUploads, views, logger } = parts;
  logger.info('This process now projects');
  const tell = (news: RunnerNews): void =>
    news.kind === 'moved' ? views.moved.next(news) : logger[news.kind](news.message);
  await Promise.all([
    runProjectorThread({ settings, parsedUploads, tell }, signal),
    recordOutcomes(parts, signal),
    runBackgroundJobs(parts, signal),
  ]);
}

async function recordOutcomes({ views, commands, logger }: ProjectionParts, signal: AbortSignal): Promise<void> {
  const recorder = new OutcomeRecorder(views, (stream, outcome) =>
    commands.execute(new RecordProcessing(stream, outcome)),
  );
  const recordAll = (): Promise<void> =>
    recorder.recordAll().catch((error: unknown) => {
      if (!(error instanceof Unavailable)) logger.error({ err: error }, 'Recording UploadProcessed failed');
    });
  await lastValueFrom(
    merge(views.moved, interval(RETRY_MS)).pipe(
      auditTime(GATHER_MS),
      takeUntil(fromEvent(signal, 'abort')),
      endWith(undefined),
      concatMap(recordAll),
    ),
  );
}
