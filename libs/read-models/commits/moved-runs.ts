import { isDeepStrictEqual } from 'node:util';
import type { Commit } from '@libs/domain/commits/commit';
import { atPlace, type CommitReport, inItsPlace, type KnownCommit } from '@libs/domain/commits/same-second';
import type { ArchiveReceived, EwsResultsReceived, UploadReceived } from '@libs/domain/events';
import { runPartitions } from '@libs/domain/uploads/run';
import { runStateOf } from '@libs/domain/uploads/run-state';
import type { Journal, Stored } from '@libs/event-log/journal';
import type { Batch } from '@libs/read-store/batch';
import { compareText } from '@libs/support/text-order';
import type { ProjectionContext } from '../read-model';
import { commitRuns, secondOf } from './commits.tables';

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
  if (!before.some((one) => hasMoved(one, after))) return [];

  const second = secondOf(data.commit);
  const moved: MovedRun[] = [];
  for (const { stream } of await batch.rows(commitRuns, second)) {
    const history = (await journal.read(stream)).filter((event) => event.position < position);
    for (const event of history.filter(isRunEvent)) {
      const sent = event.data.commits;
      const old = (await places.of(sent, position)).commits;
      const now = sent.map((one, at) => (isDeepStrictEqual(secondOf(one), second) ? inItsPlace(after, one) : old[at]!));
      const partitions = shownIn(event, history);
      if (partitions.length > 0 && !isDeepStrictEqual(old, now))
        moved.push({ from: withCommits(event, old), to: withCommits(event, now), partitions });
    }
  }
  return moved.sort((a, b) => compareText(a.from.position, b.from.position));
}

function hasMoved({ commit, places }: KnownCommit, after: readonly KnownCommit[]): boolean {
  const first = atPlace(commit, places[0]!);
  return !isDeepStrictEqual(inItsPlace(after, first), first);
}

function shownIn(event: RunEvent, history: readonly Stored[]): string[] {
  return runPartitions(event.data).filter((partition) => {
    if (event.type !== 'UploadReceived') return true;
    const { upload, retractedBy } = runStateOf(history, partition);
    return upload === event && !retractedBy;
  });
}
