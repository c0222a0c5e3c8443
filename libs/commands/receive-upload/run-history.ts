import { isDeepStrictEqual } from 'node:util';
import type { UploadReceived } from '@libs/domain/events';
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

/** A stream is named by times, which the runs of unrelated repositories can share. */
export function isOfOtherProject(history: readonly Stored[], { commits }: UploadReceived['data']): boolean {
  const last = eventsOfType(history, 'UploadReceived').at(-1);
  return last !== undefined && !areRelated(repositoriesOf(last.data.commits), repositoriesOf(commits));
}
