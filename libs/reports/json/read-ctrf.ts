import { isObject, type JsonObject } from '@libs/support/json/values';
import { UNEXPLAINED } from '../findings';
import { type Attempt, type Entry, identityOf, type ReportSink } from '../report';
import { joinName, portablePath } from '../test-names';
import { describeFailure } from '../text';
import { asAmount, asText, type JsonNode } from './json-reader';
import { asObject, isPositive } from './loose-values';

const STATUSES = new Map<unknown, Attempt>([
  ['passed', 'PASS'],
  ['failed', 'FAIL'],
  ['skipped', 'SKIP'],
  ['pending', 'SKIP'],
  ['other', 'SKIP'],
]);
const MOST_RETRIES = 100;

export function readCtrf(results: ReadonlyMap<string, JsonNode>, sink: ReportSink): void {
  let hasFailure = false;
  for (const item of results.get('tests')!.items()) {
    const test = item.value();
    if (!isObject(test)) throw item.fault('a test of a CTRF report must be an object');
    const name = asText(test.name) ?? JSON.stringify(test.name ?? null);
    if (name !== test.name) sink.warn('A test has no name in text, and is called', name);
    const file = asText(test.filePath);
    const suites = [test.suite].flat().flatMap((suite) => asText(suite) ?? []);
    const retries = (Array.isArray(test.retryAttempts) ? test.retryAttempts : []).filter(isObject);
    const told = [test, ...retries].filter(({ message, trace }) => message ?? trace);
    const stories = told.map(({ message, trace }) => describeFailure(asText(message), asText(trace)));
    const entry: Entry = {
      identity: identityOf(suites, name),
      name: joinName([file && portablePath(file), ...suites, name]),
      file,
      variant:
        [asText(test.browser), asText(test.device)]
          .filter(Boolean)
          .join(' ')
          .replace(/ \d+(\.\d+)+/g, '') || undefined,
      isNeverRepeated: test.retries === 0,
      attempts: attemptsOf(test, retries, sink),
      milliseconds: asAmount(test.duration),
      ...describeFailure(stories[0]?.message, [...new Set(stories.map(({ log }) => log))].join('\n\n')),
    };
    hasFailure ||= entry.attempts.includes('FAIL');
    sink.add(entry);
  }
  if (!hasFailure && isPositive(asObject(results.get('summary')?.value()).failed)) sink.doubt(UNEXPLAINED);
}

function attemptsOf(test: JsonObject, retries: readonly JsonObject[], sink: ReportSink): Attempt[] {
  const attemptOf = ({ status }: JsonObject): Attempt => {
    const attempt = STATUSES.get(asText(status)?.trim().toLowerCase());
    if (!attempt) sink.warn('A status is not one that CTRF has, so it counts as FAIL', asText(status) ?? '');
    return attempt ?? 'FAIL';
  };
  const final = attemptOf(test);
  if (final === 'SKIP') return [final];
  const retryCount = Math.min(Math.floor(asAmount(test.retries) ?? 0), MOST_RETRIES);
  const earlier = retries.map(attemptOf);
  // Some writers list the final attempt among the retries, and some do not.
  if (earlier.at(-1) === final && (final === 'PASS' || earlier.length > retryCount)) earlier.pop();
  if (earlier.includes('FAIL')) return [...earlier, final];
  const unlisted = final === 'FAIL' ? retryCount : test.flaky === true ? Math.max(1, retryCount) : 0;
  return [...earlier, ...Array<Attempt>(unlisted).fill('FAIL'), final];
}
