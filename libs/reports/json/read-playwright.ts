import type { JsonObject } from '@libs/support/json/values';
import type { Findings, Story } from '../findings';
import type { Attempt } from '../report';
import { portablePath } from '../test-names';
import { describeFailure } from '../text';
import { asAmount, asText } from './json-reader';
import { asObject, isPositive, objectsIn } from './loose-values';

export function readPlaywright(report: JsonObject, found: Findings): void {
  // The outermost suites are the files.
  for (const suite of objectsIn(report.suites)) readSuite(suite, [portablePath(asText(suite.title) ?? '')], found);
  const errors = objectsIn(report.errors);
  if (errors.length > 0) found.addError(['(test run)'], storyOf(errors));
  if (isPositive(asObject(report.stats).unexpected)) found.expectFailureSince();
  // After a failure, that is ordinary: the rest of a serial group, say.
  if (found.failures === 0 && objectsIn(report.suites).some(hasUnrunTest)) found.doubt('Some tests did not run');
}

/** A test that is skipped on purpose is also expected to be. */
const wasNotRun = ({ expectedStatus, results }: JsonObject): boolean =>
  expectedStatus === 'passed' && objectsIn(results).every(({ status }) => status === 'skipped');

const hasUnrunTest = ({ specs, suites }: JsonObject): boolean =>
  objectsIn(specs).some(({ tests }) => objectsIn(tests).some(wasNotRun)) || objectsIn(suites).some(hasUnrunTest);

function readSuite(suite: JsonObject, path: (string | undefined)[], found: Findings): void {
  for (const spec of objectsIn(suite.specs)) {
    for (const test of objectsIn(spec.tests)) {
      const results = objectsIn(test.results);
      const attempts = results.map(({ status }) => attemptOf(status, test.expectedStatus ?? 'passed'));
      const failed = results.filter((_, at) => attempts[at] !== 'PASS' && attempts[at] !== 'SKIP');
      const before = found.failures;
      found.add({
        path: [asText(test.projectName), ...path, asText(spec.title)],
        file: asText(spec.file ?? suite.file),
        attempts: attempts.length > 0 ? attempts : ['SKIP'],
        milliseconds: asAmount(results.at(-1)?.duration),
        ...storyOf(failed.reverse().flatMap(errorsOf)),
      });
      if (results.some(({ status }) => status === 'interrupted')) found.doubt('The run was interrupted');
      if (test.status === 'unexpected') found.expectFailureSince(before);
    }
  }
  for (const inner of objectsIn(suite.suites)) readSuite(inner, [...path, asText(inner.title)], found);
}

function attemptOf(status: unknown, expected: unknown): Attempt {
  if (status === 'skipped' || status === 'interrupted') return 'SKIP';
  if (status === expected) return 'PASS';
  return status === 'timedOut' ? 'TIMEOUT' : 'FAIL';
}

function errorsOf({ errors, error, status }: JsonObject): JsonObject[] {
  const listed = objectsIn(errors);
  if (listed.length > 0) return listed;
  return [status === 'passed' ? { message: 'It was expected to fail, but passed' } : asObject(error)];
}

function storyOf(errors: readonly JsonObject[]): Story {
  const texts = errors.map(({ stack, message, value }) => asText(stack) || asText(message) || asText(value));
  return describeFailure(undefined, [...new Set(texts)].join('\n\n'));
}
