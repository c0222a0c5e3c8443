import { isObject, type JsonObject } from '@libs/support/json/values';
import { identityOf, type ReportSink, toMilliseconds } from '../report';
import { stableName } from '../test-names';
import { describeFailure } from '../text';
import { asAmount, asText, type JsonNode } from './json-reader';
import { attemptOf, expectationOf, wordsIn } from './result-words';

/** Chromium's JSON test results, and WebKit's full_results.json, which has the same tree. */
export function readChromium(root: ReadonlyMap<string, JsonNode>, sink: ReportSink): void {
  const delimiter = asText(root.get('path_delimiter')?.value()) || '/';
  let listedPasses = 0;
  const visit = (node: JsonObject, path: string[]): void => {
    const statuses = wordsIn(node.actual);
    if (typeof node.actual === 'string') {
      const attempts = statuses.map((status) => attemptOf(status, sink));
      const unknown = statuses.filter((status, at) => attempts[at] === 'FAIL' && !/^FAIL/i.test(status));
      const reason = isObject(node.failure_reason) ? asText(node.failure_reason.primary_error_message) : undefined;
      const seconds = asAmount(node.time ?? (Array.isArray(node.times) ? node.times.at(-1) : undefined));
      if (node.actual === 'PASS') listedPasses++;
      sink.add({
        identity: identityOf(path),
        name: stableName(path.join(delimiter)),
        attempts,
        expected: expectationOf(wordsIn(node.expected)),
        milliseconds: seconds && toMilliseconds(seconds),
        ...describeFailure(reason ?? (unknown[0] && `Reported as ${unknown[0]}`)),
      });
    }
    // A test can be the folder of other tests too.
    for (const [key, child] of Object.entries(node)) if (isObject(child)) visit(child, [...path, key]);
  };
  for (const [key, node] of root.get('tests')!.entries()) if (node.isObject) visit(node.value() as JsonObject, [key]);

  if (root.get('interrupted')?.value() === true) sink.doubt('The run was interrupted, so some tests did not run');
  if (root.has('num_passes') && !root.has('num_failures_by_type')) countUnlisted(root, listedPasses, sink);
}

/** WebKit gives ordinary passes and skips only as totals. */
function countUnlisted(root: ReadonlyMap<string, JsonNode>, listedPasses: number, sink: ReportSink): void {
  const total = (key: string): number => Math.floor(asAmount(root.get(key)?.value()) ?? 0);
  const passed = Math.max(0, total('num_passes') - listedPasses);
  sink.countUnlisted('passed', passed);
  sink.countUnlisted('skipped', total('skipped'));
  if (passed > 0) sink.warn(`It leaves out ${passed} tests that passed, so their histories will not show this run`);
}
