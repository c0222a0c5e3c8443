import type { Table } from '@libs/read-store/table';
import { HISTORY_KEY, type HistoryKey } from '../shared/runs/run-key';

export const firstRunPages: Table<HistoryKey & { page: number }, { packed: Uint8Array }> = {
  name: 'first_runs',
  key: { ...HISTORY_KEY, page: 'integer' },
  value: { packed: 'bytes' },
};
