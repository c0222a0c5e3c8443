import type { JsonObject } from '@libs/support/json/values';
import { afterFailures, type Findings } from '../findings';
import type { Attempt } from '../report';
import { portablePath } from '../test-names';
import { describeFailure, plainText } from '../text';
import { asAmount, asText } from './json-reader';
import { isPositive, objectsIn, textsIn } from './loose-values';

const STATUSES: Record<string, Attempt> = {
  passed: 'PASS',
  failed: 'FAIL',
  skipped: 'SKIP',
  pending: 'SKIP',
  todo: 'SKIP',
  disabled: 'SKIP',
  focused: 'SKIP',
};
const SUITE_FAILED = 'Test suite failed to run';

/** Vitest writes the same. */
export function readJest(report: JsonObject, found: Findings): void {
  for (const suite of objectsIn(report.testResults)) {
    // What Jest hands to a results processor has other keys.
    const file = asText(suite.name ?? suite.testFilePath);
    const message = plainText(asText(suite.message ?? suite.failureMessage) ?? '');
    const shownFile = file && portablePath(file);
    const before = found.failures;
    for (const test of objectsIn(suite.assertionResults ?? suite.testResults)) {
      const last = found.attemptOf(STATUSES, test.status);
      const stories = [...textsIn(test.failureMessages), ...textsIn(test.retryReasons)];
      found.add({
        path: [shownFile, ...textsIn(test.ancestorTitles), asText(test.title)],
        file,
        attempts: afterFailures((asAmount(test.invocations) ?? 1) - 1, last),
        milliseconds: asAmount(test.duration),
        ...describeFailure(undefined, stories.join('\n\n')),
      });
    }
    const cause = message.replace(`● ${SUITE_FAILED}`, '');
    if (found.failures > before) {
      if (cause !== message) found.doubt('A file also failed outside its tests', shownFile);
    } else if (suite.status === 'failed' || suite.testExecError) {
      found.addError([shownFile, '(file)'], describeFailure(undefined, cause), file);
    }
  }
  if (report.wasInterrupted === true) found.doubt('The run was interrupted');
  const totals = [report.numFailedTests, report.numFailedTestSuites, report.numRuntimeErrorTestSuites];
  if (report.success === false || totals.some(isPositive)) found.expectFailureSince();
}
