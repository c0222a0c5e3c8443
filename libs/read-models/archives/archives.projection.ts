import { runPartitions } from '@libs/domain/uploads/run';
import type { Table } from '@libs/read-store/table';
import type { ReadModel } from '../read-model';
import { deleteRuns, RUN_KEY, type RunKey, runKeysOf } from '../shared/runs/run-key';

/** Rows outlive their archives, since a projection has no clock. Queries pass over those that have expired. */
export const runArchives: Table<RunKey, { digest: string; size: number; receivedAt: number }> = {
  name: 'archives',
  key: RUN_KEY,
  value: { digest: 'text', size: 'integer', receivedAt: 'integer' },
};

export const archives: ReadModel = {
  name: 'archives',
  version: 1,
  tables: [runArchives],

  onEvent(event, { batch }) {
    if (event.type !== 'ArchiveReceived') return;
    const { digest, size, receivedAt } = event.data;
    for (const key of runKeysOf(event.data, runPartitions(event.data)))
      batch.put(runArchives, { ...key, digest, size, receivedAt });
  },

  onMove({ type, data }, { batch }) {
    if (type === 'ArchiveReceived') deleteRuns(batch, [runArchives], runKeysOf(data, runPartitions(data)));
  },
};
