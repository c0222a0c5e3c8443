import { isObject, type JsonObject } from '@libs/support/json/values';
import { type Entry, identityOf, type ReportSink } from '../report';
import { stableName } from '../test-names';
import { describeFailure } from '../text';
import { asAmount, asText, type JsonNode } from './json-reader';
import { attemptOf, expectationOf } from './result-words';

/** Each file is a test, and so is each of its subtests, under the file's name. */
export function readWptreport(results: JsonNode, sink: ReportSink): void {
  for (const item of results.items()) {
    const file = item.value();
    if (!isObject(file) || typeof file.test !== 'string') throw item.fault('a result of a wptreport needs a "test"');
    const subsuite = asText(file.subsuite) ?? '';
    const name = `${subsuite && `${subsuite}:`}${file.test.replace(/^\//, '')}`;
    if (file.status) {
      const milliseconds = asAmount(file.duration);
      sink.add({
        identity: identityOf(subsuite, file.test),
        name: stableName(name),
        milliseconds,
        ...resultOf(file, sink),
      });
    }
    for (const subtest of Array.isArray(file.subtests) ? file.subtests : []) {
      if (!isObject(subtest)) throw item.fault('a subtest must be an object');
      const title = asText(subtest.name) ?? JSON.stringify(subtest.name ?? null);
      const identity = identityOf(subsuite, file.test, title);
      sink.add({ identity, name: stableName(`${name}/${title}`), ...resultOf(subtest, sink) });
    }
  }
}

function resultOf(result: JsonObject, sink: ReportSink): Omit<Entry, 'identity' | 'name'> {
  const status = asText(result.status) ?? '';
  const intermittent = Array.isArray(result.known_intermittent) ? result.known_intermittent : undefined;
  // wptrunner writes `expected` only when it differs. Writers that know no expectations write neither of the two keys.
  const expected = asText(result.expected) ?? (intermittent ? status : 'PASS');
  return {
    attempts: [attemptOf(status, sink)],
    expected: expectationOf([expected, ...(intermittent ?? []).flatMap((other) => asText(other) ?? [])]),
    ...describeFailure(asText(result.message), asText(result.stack)),
  };
}
