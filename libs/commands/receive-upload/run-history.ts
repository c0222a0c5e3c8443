import { isDeepStrictEqual } from 'node:util';
import type { UploadReceived } from '@libs/domain/events';
import { runPartitions } from '@libs/domain/uploads/run';
import type { Stored } from '@libs/event-log/journal';

export interface RunState {
  upload?: Stored<UploadReceived>;
  /** The id of the retraction that has withdrawn that upload. */
  retractedBy?: string;
}

/** What a run's stream says of one branch partition. A new upload shows even if the one before it was retracted. */
export function runStateOf(history: readonly Stored[], partition: string): RunState {
  return history.reduce<RunState>((state, event) => {
    if (event.type === 'UploadReceived')
      return runPartitions(event.data).includes(partition) ? { upload: event } : state;
    if (event.type !== 'RunRetracted' && event.type !== 'RunReinstated') return state;
    if (!event.data.partitions.includes(partition)) return state;
    return { upload: state.upload, retractedBy: event.type === 'RunRetracted' ? event.data.retractionId : undefined };
  }, {});
}

/**
 * The same upload again adds nothing, and so does not undo a retraction either.
 * One that returns after another replaced it is a new fact, and wins.
 */
export function decideReceipt(
  history: readonly Stored[],
  data: UploadReceived['data'],
): UploadReceived | Stored<UploadReceived> {
  const shown = runPartitions(data).map((partition) => runStateOf(history, partition).upload);
  const [first] = shown;
  const isRepeat =
    first !== undefined &&
    shown.every((upload) => upload === first) &&
    first.data.body.digest === data.body.digest &&
    isDeepStrictEqual(first.data.commits, data.commits);
  return isRepeat ? first : { type: 'UploadReceived', data };
}
