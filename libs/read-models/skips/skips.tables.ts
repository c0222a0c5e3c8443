import type { Table } from '@libs/read-store/table';
import { RUN_KEY, type RunKey } from '../shared/runs/run-key';

/** A run without skips has no row. */
export const runSkips: Table<RunKey, { list: string }> = { name: 'skips', key: RUN_KEY, value: { list: 'text' } };

/** Brotli of a JSON list of names, in pages, under the digest of the whole. Most runs skip what the run before did. */
export const skipLists: Table<{ list: string; page: number }, { packed: Uint8Array }> = {
  name: 'skip_lists',
  key: { list: 'text', page: 'integer' },
  value: { packed: 'bytes' },
  isWrittenFirst: true,
};
