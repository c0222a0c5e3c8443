import type { Stats } from '@libs/api/shared/shapes';
import type { Table } from '@libs/read-store/table';
import type { JsonObject } from '@libs/support/json/values';
import { RUN_KEY, type RunKey } from '../shared/runs/run-key';

export const runSummaries: Table<RunKey, { details: JsonObject; stats: Stats }> = {
  name: 'summaries',
  key: RUN_KEY,
  value: { details: 'json', stats: 'json' },
};
