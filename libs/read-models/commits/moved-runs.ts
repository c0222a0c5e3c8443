import { isDeepStrictEqual } from 'node:util';
import type { Commit } from '@libs/domain/commits/commit';
import { type CommitReport, inItsPlace } from '@libs/domain/commits/same-second';
import type { ArchiveReceived, EwsResultsReceived, UploadReceived } from '@libs/domain/events';
import { runPartitions } from '@libs/domain/uploads/run';
import { historyOfRun, runStateOf } from '@libs/domain/uploads/run-state';
import type { Position } from '@libs/event-log/event-log';
import type { Journal, Stored } from '@libs/event-log/journal';
import type { Batch } from '@libs/read-store/batch';
import { compareText } from '@libs/support/text-order';
import type { ProjectionContext } from '../read-model';
import { commitRuns, type Second, secondOf } from './commits.tables';

export type RunEvent = Stored<UploadReceived | ArchiveReceived | EwsResultsReceived>;

export function isRunEvent(event: Stored): event is RunEvent {
  return event.type === 'UploadReceived' || event.type === 'ArchiveReceived' || event.type === 'EwsResultsReceived';
}

export function withCommits<Event extends RunEvent>(event: Event, commits: Commit[]): Event {
  return { ...event, data: { ...event.data, commits } };
}

/** Lets `runsMovedBy` find the run. The place of a commit with parents never changes under it. */
export function noteCommitsOf({ stream, data }: RunEvent, batch: Batch): void {
  for (const commit of data.commits) if (!commit.parents) batch.put(commitRuns, { ...secondOf(commit), stream });
}

export interface MovedRun {
  /** The event with its commits at their old places, and at their new ones. */
  from: RunEvent;
  to: RunEvent;
  /** Those in which it is shown. */
  partitions: string[];
}

/** The runs whose commits get other places through a report, in the order of the log. */
export async function runsMovedBy(
  report: Stored & CommitReport,
  journal: Journal,
  { batch, places }: ProjectionContext,
): Promise<MovedRun[]> {
  const { position, data } = report;
  const [before, after] = [
    await places.around(data.commit, position),
    await places.around(data.commit, position, report),
  ];
  const isMoved = (told: Commit): boolean => !isDeepStrictEqual(inItsPlace(before, told), inItsPlace(after, told));
  if (!(await places.reportedBefore(data.commit, position)).some(isMoved)) return [];

  const second = secondOf(data.commit);
  const moved: MovedRun[] = [];
  for (const { event, partitions } of await standingRuns(second, position, journal, batch)) {
    const sent = event.data.commits;
    const old = (await places.of(sent, position)).commits;
    const now = sent.map((one, at) => (isDeepStrictEqual(secondOf(one), second) ? inItsPlace(after, one) : old[at]!));
    if (!isDeepStrictEqual(old, now))
      moved.push({ from: withCommits(event, old), to: withCommits(event, now), partitions });
  }
  return moved;
}

/** The runs on a second's commits that were neither replaced nor retracted before a position, in the order of the log. */
export async function standingRuns(
  second: Second,
  before: Position,
  journal: Journal,
  batch: Batch,
): Promise<{ event: RunEvent; partitions: string[] }[]> {
  const runs = [];
  for (const { stream } of await batch.rows(commitRuns, second)) {
    const history = (await journal.read(stream)).filter(({ position }) => position < before);
    for (const event of history.filter(isRunEvent)) runs.push({ event, partitions: shownIn(event, history) });
  }
  return runs
    .filter(({ partitions }) => partitions.length > 0)
    .sort((a, b) => compareText(a.event.position, b.event.position));
}

function shownIn(event: RunEvent, history: readonly Stored[]): string[] {
  return runPartitions(event.data).filter((partition) => {
    if (event.type !== 'UploadReceived') return true;
    const { upload, retractedBy } = runStateOf(historyOfRun(history, event.data), partition);
    return upload === event && !retractedBy;
  });
}
