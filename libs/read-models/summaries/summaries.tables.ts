import type { Table } from '@libs/read-store/table';
import type { JsonObject } from '@libs/support/json/values';
import { RUN_KEY, type RunKey } from '../shared/runs/run-key';

export interface SuiteResult {
  uuid: number;
  start_time: number;
  details: JsonObject;
  stats: JsonObject;
}

export const runSummaries: Table<RunKey, { details: JsonObject; stats: JsonObject }> = {
  name: 'summaries',
  key: RUN_KEY,
  value: { details: 'json', stats: 'json' },
};
