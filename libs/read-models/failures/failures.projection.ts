import type { ReadModel } from '../read-model';
import { deleteRuns } from '../shared/runs/run-key';
import { encodeFailures } from '../shared/tests/failure-list';
import { allFailures, unexpectedFailures } from './failures.tables';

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
