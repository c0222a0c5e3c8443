import type { Findings, Story } from '../findings';
import { type Attempt, toMilliseconds } from '../report';
import { describeFailure } from '../text';
import { classPath } from './class-path';
import { below, textBelow, type XmlElement } from './xml-tree';

const OUTCOMES: Record<string, Attempt> = {
  Passed: 'PASS',
  PassedButRunAborted: 'PASS',
  Completed: 'PASS',
  Warning: 'PASS',
  NotExecuted: 'SKIP',
  Inconclusive: 'SKIP',
  Pending: 'SKIP',
  Failed: 'FAIL',
  Error: 'ERROR',
  Aborted: 'ERROR',
  NotRunnable: 'ERROR',
  Disconnected: 'ERROR',
  InProgress: 'ERROR',
  Timeout: 'TIMEOUT',
};
const UNFINISHED = ['Aborted', 'Timeout', 'Disconnected', 'InProgress', 'PassedButRunAborted'];
/** xUnit.net logs each failed test as an error of the run, and Microsoft.Testing.Platform its exit code for them. */
const ECHO_OF_A_FAILURE = /\[FAIL\]$|^[^\n]{0,99}\W2\W[^\n]{0,99}aka\.ms\/testingplatform\/exitcodes/;

export function readTrx(run: XmlElement, found: Findings): void {
  const classes = new Map<string | undefined, string | undefined>();
  for (const test of below(run, 'TestDefinitions', 'UnitTest')) {
    // Older runners add the assembly and its version.
    classes.set(test.attributes.id, below(test, 'TestMethod')[0]?.attributes.className?.replace(/, .*/s, ''));
  }
  const visit = (result: XmlElement, outerClass?: string): void => {
    // A writer leaves out the outcome that is the schema's default.
    const { testId, testName, duration, outcome = 'Error' } = result.attributes;
    const className = classes.get(testId) ?? outerClass;
    const attempt = found.attemptOf(OUTCOMES, outcome);
    const inner = below(result, 'InnerResults').flatMap(({ children }) => children);
    const before = found.failures;
    for (const child of inner) visit(child, className);
    if (inner.length > 0 && (found.failures > before || attempt === 'PASS' || attempt === 'SKIP')) return;
    found.add({
      path: classPath(className, testName),
      attempts: [inner.length > 0 ? 'ERROR' : attempt],
      milliseconds: readTimeSpan(duration),
      ...(attempt !== 'PASS' && storyOf(result)),
    });
  };
  for (const results of below(run, 'Results')) for (const result of results.children) visit(result);
  for (const summary of below(run, 'ResultSummary')) readSummary(summary, found);
}

function readSummary(summary: XmlElement, found: Findings): void {
  const { outcome = '' } = summary.attributes;
  const logged = below(summary, 'RunInfos', 'RunInfo')
    .filter(({ attributes }) => ['Error', 'Failed', ...UNFINISHED].includes(attributes.outcome ?? ''))
    .map((info) => textBelow(info, 'Text') ?? '');
  const errors = logged.filter((text) => !ECHO_OF_A_FAILURE.test(text));
  if (errors.length > 0) found.addError(['(test run)'], describeFailure(undefined, errors.join('\n\n')));
  if (UNFINISHED.includes(outcome) || errors.some((text) => /run was (aborted|canceled)/i.test(text))) {
    found.doubt('The run did not finish', errors[0] ?? outcome);
  }
  const counters = below(summary, 'Counters')[0]?.attributes ?? {};
  const countsFailures = ['failed', 'error', 'timeout', 'aborted'].some((key) => Number(counters[key]) > 0);
  if (countsFailures || logged.length > 0 || outcome === 'Failed' || outcome === 'Error') found.expectFailureSince();
}

const storyOf = (result: XmlElement): Story =>
  describeFailure(
    textBelow(result, 'Output', 'ErrorInfo', 'Message'),
    textBelow(result, 'Output', 'ErrorInfo', 'StackTrace'),
    textBelow(result, 'Output', 'StdOut'),
    textBelow(result, 'Output', 'StdErr'),
  );

function readTimeSpan(written = ''): number | undefined {
  const parts = /^(?:(\d+)\.)?(\d+):(\d+):(\d+(?:\.\d+)?)$/.exec(written);
  if (!parts) return undefined;
  const hours = Number(parts[1] ?? 0) * 24 + Number(parts[2]);
  return toMilliseconds((hours * 60 + Number(parts[3])) * 60 + Number(parts[4]));
}
