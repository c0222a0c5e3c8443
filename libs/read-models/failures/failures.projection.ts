import type { Table } from '@libs/read-store/table';
import type { ReadModel } from '../read-model';
import { deleteRuns, RUN_KEY, type RunKey } from '../runs/run-key';
import { encodeFailures } from './failure-list';

type FailureTable = Table<RunKey, { failures: Uint8Array }>;

/** Clean runs have a row too, because they count toward a query's limit. */
export const allFailures: FailureTable = { name: 'failures', key: RUN_KEY, value: { failures: 'bytes' } };

/** Apart, because most queries want only these, and expected failures outnumber them by hundreds to one. */
export const unexpectedFailures: FailureTable = { ...allFailures, name: 'unexpected_failures' };

export const failures: ReadModel = {
  name: 'failures',
  version: 1,
  step: 'test-failures',
  tables: [allFailures, unexpectedFailures],
  onRun({ keys, tests, classified }, { batch, classifier }) {
    const all = encodeFailures(tests.numbers, classified.actual, classifier.failures);
    const unexpected = encodeFailures(tests.numbers, classified.unexpected, classifier.failures);
    for (const key of keys) {
      batch.put(allFailures, { ...key, failures: all });
      batch.put(unexpectedFailures, { ...key, failures: unexpected });
    }
  },
  onWithdrawal: ({ keys }, { batch }) => deleteRuns(batch, [allFailures, unexpectedFailures], keys),
};
