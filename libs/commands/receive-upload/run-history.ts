import { isDeepStrictEqual } from 'node:util';
import { type Commit, mayBeSameCommit } from '@libs/domain/commits/commit';
import { commitStream, type UploadReceived } from '@libs/domain/events';
import { areRelated, repositoriesOf } from '@libs/domain/projects/project';
import { runPartitions } from '@libs/domain/uploads/run';
import { runStateOf } from '@libs/domain/uploads/run-state';
import { eventsOfType, type Stored } from '@libs/event-log/journal';

export interface Repeat {
  upload: Stored<UploadReceived>;
  isRetracted: boolean;
}

/**
 * The earlier upload that makes this one add nothing, if there is one. An upload that returns after another replaced it
 * is a new fact and wins, unless the run is retracted: importing an old file again must not undo that.
 */
export function repeatOf(history: readonly Stored[], data: UploadReceived['data']): Repeat | undefined {
  const isSame = ({ data: earlier }: Stored<UploadReceived>): boolean =>
    earlier.body.resultsDigest === data.body.resultsDigest && isDeepStrictEqual(earlier.commits, data.commits);
  const upload = eventsOfType(history, 'UploadReceived').findLast(isSame);
  const states = runPartitions(data).map((partition) => runStateOf(history, partition));
  if (!upload || !states.every((state) => state.upload === upload || state.retractedBy)) return undefined;
  return { upload, isRetracted: states.some(({ retractedBy }) => retractedBy) };
}

/** A stream is named by times, which unrelated repositories can share, and so can commits that are sent without their order. */
export function isOfOtherCode(history: readonly Stored[], { commits }: UploadReceived['data']): boolean {
  const earlier = eventsOfType(history, 'UploadReceived').at(-1)?.data.commits;
  if (!earlier) return false;
  const areRivals = (a: Commit, b: Commit): boolean => commitStream(a) === commitStream(b) && !mayBeSameCommit(a, b);
  return (
    !areRelated(repositoriesOf(earlier), repositoriesOf(commits)) ||
    commits.some((commit) => earlier.some((other) => areRivals(commit, other)))
  );
}
