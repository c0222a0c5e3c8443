import type { JsonObject } from '@libs/support/json/values';
import type { Findings } from '../findings';
import { type Attempt, toMilliseconds } from '../report';
import { describeFailure } from '../text';
import { asText } from './json-reader';
import { fromSeconds, objectsIn } from './loose-values';

const RESULTS: Record<string, Attempt> = {
  Passed: 'PASS',
  'Expected Failure': 'PASS',
  Failed: 'FAIL',
  Skipped: 'SKIP',
};
const SECONDS: Record<string, number> = { h: 3600, m: 60, s: 1, ms: 0.001 };

/** What `xcresulttool get test-results tests` prints. */
export function readXcresult(report: JsonObject, found: Findings): void {
  for (const node of objectsIn(report.testNodes)) visit(node, [], found);
}

function visit(node: JsonObject, outer: (string | undefined)[], found: Findings): void {
  if (node.nodeType === 'Failure Message') return;
  const path = [...outer, asText(node.name)];
  const children = objectsIn(node.children);
  const before = found.failures;
  if (node.nodeType === 'Test Case') {
    const repetitions = children.filter(({ nodeType }) => nodeType === 'Repetition');
    const messages = [...new Set(messagesIn(node))];
    found.add({
      path,
      attempts: (repetitions.length > 0 ? repetitions : [node]).map(({ result }) => found.attemptOf(RESULTS, result)),
      milliseconds: fromSeconds(node.durationInSeconds) ?? readDuration(asText(node.duration)),
      ...describeFailure(messages[0], messages.join('\n')),
    });
    // Repetitions that are not retries can end in a pass, and still fail the test.
    if (node.result === 'Failed' && found.failures === before) {
      found.doubt('A test failed, though its last repetition did not', asText(node.name));
    }
    return;
  }
  for (const child of children) visit(child, path, found);
  if (node.result !== 'Failed' || found.failures > before) return;
  if (hasTests(node)) found.expectFailureSince(before);
  else found.addError([...path, '(suite)'], describeFailure(undefined, messagesIn(node).join('\n')));
}

const hasTests = (node: JsonObject): boolean =>
  node.nodeType === 'Test Case' || objectsIn(node.children).some(hasTests);

const messagesIn = (node: JsonObject): string[] =>
  node.nodeType === 'Failure Message' ? [asText(node.name) ?? ''] : objectsIn(node.children).flatMap(messagesIn);

/** Such as `1m 5s`, or `0,012s` in some locales. */
function readDuration(written = ''): number | undefined {
  const parts = [...written.slice(0, 100).matchAll(/(\d+(?:[.,]\d+)?)\s?(ms|[hms])/g)];
  const seconds = parts.reduce((sum, [, amount, unit]) => sum + Number(amount!.replace(',', '.')) * SECONDS[unit!]!, 0);
  return parts.length > 0 ? toMilliseconds(seconds) : undefined;
}
