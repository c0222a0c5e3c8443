import type { JsonObject } from '@libs/support/json/values';
import type { Findings } from '../findings';
import { type Attempt, toMilliseconds } from '../report';
import { portablePath } from '../test-names';
import { describeFailure } from '../text';
import { asAmount, asText } from './json-reader';
import { asObject, objectsIn, textsIn } from './loose-values';

const STATUSES: Record<string, Attempt> = {
  passed: 'PASS',
  failed: 'FAIL',
  undefined: 'FAIL',
  ambiguous: 'FAIL',
  error: 'FAIL',
  hook_error: 'FAIL',
  pending: 'SKIP',
  skipped: 'SKIP',
  untested: 'SKIP',
};

/** behave writes nearly the same, with a `location` for `uri` and `line`, and seconds for nanoseconds. */
export function readCucumber(feature: JsonObject, found: Findings): void {
  const isBehave = feature.uri === undefined && feature.location !== undefined;
  const file = asText(feature.uri ?? feature.location)?.replace(/^(classpath|file):(?!\/)|:\d+$/g, '');
  const shownFile = file ? portablePath(file) : asText(feature.name);
  const before = found.failures;
  let background: JsonObject[] = [];
  const add = (scenario: JsonObject, steps: JsonObject[]): void => {
    const results = steps.map(({ result }) => asObject(result));
    const attempts = [...results, ...(scenario.status ? [scenario] : [])].map(({ status }) =>
      found.attemptOf(STATUSES, asText(status ?? 'skipped')?.toLowerCase()),
    );
    const total = results.reduce((sum, { duration }) => sum + (asAmount(duration) ?? 0), 0);
    const line = asAmount(scenario.line) ?? asText(scenario.location)?.split(':').at(-1) ?? '';
    found.add({
      path: [shownFile, asText(scenario.name)],
      key: String(line).padStart(6, '0'),
      file,
      attempts: [attempts.includes('FAIL') ? 'FAIL' : attempts.includes('SKIP') ? 'SKIP' : 'PASS'],
      milliseconds: toMilliseconds(isBehave ? total : total / 1e9),
      ...describeFailure(
        undefined,
        steps.flatMap((step, at) => (attempts[at] === 'FAIL' ? causeOf(step) : [])).join('\n\n'),
      ),
    });
  };
  for (const element of objectsIn(feature.elements)) {
    if (element.type === 'background') {
      background = [...background, ...stepsOf(element).filter(({ result }) => result)];
    } else {
      add(element, [...background, ...stepsOf(element)]);
      background = [];
    }
  }
  if (background.some(({ result }) => asObject(result).status === 'failed')) add({ name: '(background)' }, background);
  if (['failed', 'error', 'hook_error'].includes(asText(feature.status) ?? '')) found.expectFailureSince(before);
}

/** A scenario has hooks, and so has each of its steps. */
const stepsOf = ({ before, steps, after }: JsonObject): JsonObject[] => [
  ...objectsIn(before),
  ...objectsIn(steps).flatMap((step) => [...objectsIn(step.before), step, ...objectsIn(step.after)]),
  ...objectsIn(after),
];

function causeOf({ keyword, name, result }: JsonObject): string {
  const { error_message: error, status } = asObject(result);
  const step = textsIn([asText(keyword)?.trim(), name]).join(' ') || 'A hook';
  return textsIn([error].flat()).join('\n') || `${step}: ${asText(status) ?? 'failed'}`;
}
