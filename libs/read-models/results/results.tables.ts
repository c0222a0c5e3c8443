import type { Table } from '@libs/read-store/table';
import { HISTORY_KEY, RUN_PLACE, type RunKey } from '../shared/runs/run-key';

/** The block comes before the run in the key, so that one test's history is one range. */
export const resultBlocks: Table<RunKey & { block: number }, { packed: Uint8Array }> = {
  name: 'result_blocks',
  key: { ...HISTORY_KEY, block: 'integer', ...RUN_PLACE },
  value: { packed: 'bytes' },
};
