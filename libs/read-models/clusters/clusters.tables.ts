import type { Fields, Table } from '@libs/read-store/table';
import { RUN_KEY, type RunKey } from '../shared/runs/run-key';

/** A run's failures that have some text are kept in parts, so that no row outgrows a store. Other runs have no row. */
export type PartKey = RunKey & { part: number };
export const FAILURES_PER_PART = 256;

const PART_KEY: Fields<PartKey> = { ...RUN_KEY, part: 'integer' };

/** Each failure's test number, and the id of its cause. */
export const failureCauses: Table<PartKey, { tests: number[]; ids: string[] }> = {
  name: 'failure_causes',
  key: PART_KEY,
  value: { tests: 'json', ids: 'json' },
  isWrittenFirst: true,
};

/** What to show of each failure, in the same order. Apart, because a query shows few of those that it counts. */
export const failureTexts: Table<PartKey, { texts: Uint8Array }> = {
  name: 'failure_texts',
  key: PART_KEY,
  value: { texts: 'bytes' },
  isWrittenFirst: true,
};

/** The words of their messages and logs. */
export const failureWords: Table<PartKey, { tests: number[]; words: Uint8Array }> = {
  name: 'failure_words',
  key: PART_KEY,
  value: { tests: 'json', words: 'bytes' },
};
