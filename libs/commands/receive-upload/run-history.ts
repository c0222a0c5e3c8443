import { isDeepStrictEqual } from 'node:util';
import type { UploadReceived } from '@libs/domain/events';
import { runPartitions } from '@libs/domain/uploads/run';
import { eventsOfType, type Stored } from '@libs/event-log/journal';

/** The upload that a run's stream shows on one branch partition: the last that was filed there. */
export function currentUpload(history: readonly Stored[], partition: string): Stored<UploadReceived> | undefined {
  return eventsOfType(history, 'UploadReceived').findLast(({ data }) => runPartitions(data).includes(partition));
}

/** The same upload again adds nothing. One that returns after another replaced it is a new fact, and wins. */
export function decideReceipt(
  history: readonly Stored[],
  data: UploadReceived['data'],
): UploadReceived | Stored<UploadReceived> {
  const shown = runPartitions(data).map((partition) => currentUpload(history, partition));
  const [first] = shown;
  const isRepeat =
    first !== undefined &&
    shown.every((upload) => upload === first) &&
    first.data.body.digest === data.body.digest &&
    isDeepStrictEqual(first.data.commits, data.commits);
  return isRepeat ? first : { type: 'UploadReceived', data };
}
