import type { Retraction } from '@libs/api/retractions';
import type { Table } from '@libs/read-store/table';
import type { ReadModel } from '../read-model';

export const retractionsById: Table<{ id: string }, { retraction: Retraction }> = {
  name: 'retractions',
  key: { id: 'text' },
  value: { retraction: 'json' },
};

export const retractions: ReadModel = {
  name: 'retractions',
  version: 1,
  tables: [retractionsById],
  async onEvent(event, { batch }) {
    if (event.type === 'RetractionMade') {
      const { id, reason, query, runs, madeAt } = event.data;
      batch.put(retractionsById, { id, retraction: { id, reason, query, runs: runs.length, made_at: madeAt } });
    } else if (event.type === 'RetractionUndone') {
      const { id, undoneAt } = event.data;
      const known = await batch.get(retractionsById, { id });
      if (known) batch.put(retractionsById, { id, retraction: { ...known.retraction, undone_at: undoneAt } });
    }
  },
};
