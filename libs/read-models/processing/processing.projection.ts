import { isDeepStrictEqual } from 'node:util';
import type { Processing, UploadProcessed } from '@libs/domain/events';
import type { Stored } from '@libs/event-log/journal';
import type { Table } from '@libs/read-store/table';
import type { ProjectionContext, ReadModel } from '../read-model';

/** How each upload, or request to reprocess one, was taken in. */
export const outcomes: Table<{ causeId: string }, { position: string; processing: Processing }> = {
  name: 'processing',
  key: { causeId: 'text' },
  value: { position: 'text', processing: 'json' },
};

/**
 * Outcomes that the log does not tell of yet. A projection may not write to the log, since a replay would do it again;
 * so it keeps this list, a command handler records what is on it, and the recorded event strikes it off.
 */
export const unrecordedOutcomes: Table<{ position: string }, { stream: string; outcome: UploadProcessed['data'] }> = {
  name: 'unrecorded_processing',
  key: { position: 'text' },
  value: { stream: 'text', outcome: 'json' },
};

export function noteProcessing(cause: Stored, processing: Processing, { batch, rulesId }: ProjectionContext): void {
  const { id: causeId, stream, position } = cause;
  batch.put(outcomes, { causeId, position, processing });
  batch.put(unrecordedOutcomes, { position, stream, outcome: { causeId, processing, rulesId } });
}

export const processing: ReadModel = {
  name: 'processing',
  version: 1,
  tables: [outcomes, unrecordedOutcomes],
  async onEvent(event, { batch, rulesId }) {
    if (event.type !== 'UploadProcessed') return;
    const { causeId } = event.data;
    const known = await batch.get(outcomes, { causeId });
    if (!known) return;
    const { position } = known;
    const outcome = { causeId, processing: known.processing, rulesId };
    if (isDeepStrictEqual(event.data, outcome)) batch.delete(unrecordedOutcomes, { position });
    else batch.put(unrecordedOutcomes, { position, stream: event.stream, outcome });
  },
};
