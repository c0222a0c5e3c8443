import type { Table } from '@libs/read-store/table';
import { RUN_KEY, type RunKey } from '../shared/runs/run-key';

type FailureTable = Table<RunKey, { failures: Uint8Array }>;

/** Clean runs have a row too, because they count toward a query's limit. */
export const allFailures: FailureTable = { name: 'failures', key: RUN_KEY, value: { failures: 'bytes' } };

/** Apart, because most queries want only these, and expected failures outnumber them by hundreds to one. */
export const unexpectedFailures: FailureTable = { ...allFailures, name: 'unexpected_failures' };
