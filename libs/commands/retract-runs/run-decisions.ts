import type { RetractedRun, RunReinstated, RunRetracted } from '@libs/domain/events';
import { historyOfRun, runStateOf } from '@libs/domain/uploads/run-state';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, type Journal, type Stored } from '@libs/event-log/journal';

export interface RetractionOutcome {
  /** How many runs it applied to. One that has been replaced since it was chosen is left alone. */
  runs: number;
  position: Position;
}

type Decision = RunRetracted | RunReinstated;

/** Each run is retracted at most once, and reinstated at most once, by one retraction. */
function decideForRun(
  stream: readonly Stored[],
  type: Decision['type'],
  retractionId: string,
  { uploadId, partition }: RetractedRun,
): Decision | Stored<Decision> | undefined {
  const own = eventsOfType(stream, 'UploadReceived').find(({ id }) => id === uploadId);
  const history = own ? historyOfRun(stream, own.data) : stream;
  const done = eventsOfType(history, type).find(
    ({ data }) => data.retractionId === retractionId && data.partitions.includes(partition),
  );
  if (done) return done;
  const { upload, retractedBy } = runStateOf(history, partition);
  const applies = upload?.id === uploadId && retractedBy === (type === 'RunRetracted' ? undefined : retractionId);
  const decision: Decision = { type, data: { retractionId, uploadId, partitions: [partition] } };
  return applies ? decision : undefined;
}

const AT_ONCE = 20;

/** The events go in the runs' own streams, which orders them against uploads. Doing it again finishes what broke off. */
export async function applyToRuns(
  journal: Journal,
  type: Decision['type'],
  retractionId: string,
  runs: readonly RetractedRun[],
): Promise<RetractionOutcome> {
  let applied = 0;
  for (let start = 0; start < runs.length; start += AT_ONCE) {
    const decisions = runs
      .slice(start, start + AT_ONCE)
      .map((run) =>
        journal.decideIfNeeded<Decision>(run.stream, (history) => decideForRun(history, type, retractionId, run)),
      );
    applied += (await Promise.all(decisions)).filter(Boolean).length;
  }
  return { runs: applied, position: await journal.log.head() };
}
