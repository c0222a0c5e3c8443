import { InvalidInput } from '@libs/support/errors';
import { goEvent as go, jsonLines, RUNNER_REPORTS } from '../../test/support/runner-reports';
import { outcomeOf } from './outcomes';
import { readReports, type ReportedRun } from './read-reports';

const read = (content: string | object): ReportedRun =>
  readReports([{ name: 'f', bytes: Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)) }]);

const outcomesOf = ({ tests }: ReportedRun): Record<string, string> =>
  Object.fromEntries(tests.map(({ name, attempts }) => [name, outcomeOf(attempts)]));

describe.each(Object.entries(RUNNER_REPORTS))('%s', (format, text) => {
  it('is told from its content, and read with its message, duration and skip', () => {
    const run = read(text);
    expect(run).toMatchObject({ formats: [format], summary: { distinct: 2, failed: 1, skipped: 1, warnings: [] } });
    expect(run.tests[0]).toMatchObject({ message: 'boom', milliseconds: 1500 });
  });

  it.each(['utf8', 'utf16le'] as const)("is found after its tests' own output, in %s", (encoding) => {
    const output = 'at Object.<anonymous> (a.js)\n{ a: 1 }\n{"level": "info"}\n'.repeat(400);
    const { tests } = readReports([{ name: 'f', bytes: Buffer.from(output + text, encoding) }]);
    expect(tests).toEqual(read(text).tests);
  });

  it('is never green when it is cut off', () => {
    for (let length = 1; length < text.length; length++) {
      let run: ReportedRun;
      try {
        run = read(text.slice(0, length));
      } catch (error) {
        if (error instanceof InvalidInput) continue;
        throw error;
      }
      expect(run.summary.failed + run.summary.errored + run.doubts.length).toBeGreaterThan(0);
    }
  });
});

const SUITE = { type: 'suite', event: 'started' };
const DART = { type: 'testStart', test: { id: 1, name: 't' } };
const DART_PASS = { type: 'testDone', testID: 1, result: 'success' };

it.each<[string, string | object, Record<string, string>, RegExp?]>([
  [
    'TAP subtests',
    '# Subtest: a\n    ok 1 - x\n    not ok 2 - y\n    1..2\nnot ok 1 - a # time=3ms\nok 2 - b {\n    ok 1 - x\n    1..1\n}\n1..2',
    { 'a/x': 'passed', 'a/y': 'failed', a: 'failed', 'b/x': 'passed', b: 'passed' },
  ],
  ['TAP with CR alone', '1..2\rok 1 a\rnot ok 2 b\r', { a: 'passed', b: 'failed' }],
  ['TAP in a YAML block', '1..1\nok 1 a\n  ---\n  out: |\n    not ok 1\n  ...', { a: 'passed' }],
  ['a YAML block that never ends', '1..2\nok 1 a\n  ---\nnot ok 2 b', { a: 'passed', b: 'failed' }],
  [
    'TAP with an escaped hash',
    '1..2\nnot ok 1 a \\# TODO\nnot ok 2 # todo',
    { 'a # TODO': 'failed', 'test 2': 'skipped' },
  ],
  ['TAP with one title twice', '1..2\nnot ok 1 a\nok 2 a', { a: 'failed' }],
  ['TAP amid JSON and XML', 'TAP version 13\n{"a": 1}\n<?xml version="1.0"?><a/>\nok 1 a\n1..1', { a: 'passed' }],
  ['two TAP documents', '1..1\nok 1 a in 3ms\n1..1\nok 1 b', { a: 'passed', b: 'passed' }],
  ['TAP with a plan in the middle', 'ok 1 a\n1..2\nok 2 b', { a: 'passed', b: 'passed' }],
  ['TAP with no space before a title', '1..2\nok 1-a\nnot ok-b', { a: 'passed', b: 'failed' }],
  [
    'TAP with methods in its titles',
    '1..2\nnot ok 1 User#skip\nnot ok 2 a #skip_login',
    { 'User#skip': 'failed', 'a #skip_login': 'failed' },
  ],
  ['prove -v', 't/a.t ..\n1..1\nok 1 a\nok\nt/b.t ..\nok 1 b\n1..1\nok\nResult: PASS', { a: 'passed', b: 'passed' }],
  ['a Perl test that dies after its plan', '1..1\nok 1 a\nDubious\nResult: FAIL', { a: 'passed' }, /run failed/],
  ['a plan that is not met', '1..2\nok 1 a', { a: 'passed' }, /plan is for 2/],
  ['TAP before another report', '1..1\nok 1 a\n{"results": [', { a: 'passed' }, /another format/],
  ['TAP with no plan', 'ok 1 a', { a: 'passed' }, /no plan/],
  ['Bail out!', '1..2\nok 1 a\nBail out! No database', { a: 'passed', '(bail out)': 'errored' }, /No database/],
  ['a Go test that never ended', jsonLines(go('run', 'T'), go('fail')), { 'p/T': 'errored' }],
  ['a Go benchmark', jsonLines(go('pass', 'T'), go('run', 'BenchmarkB'), go('pass')), { 'p/T': 'passed' }],
  ['a Go package that fails', jsonLines(go('pass', 'T'), go('fail')), { 'p/T': 'passed', 'p/(package)': 'errored' }],
  ['a Go stream that is cut off', jsonLines(go('pass', 'T')), { 'p/T': 'passed' }, /cut off/],
  [
    'Go builds that fail',
    `FAIL\tq [build failed]\n${jsonLines({ ImportPath: 'dep', Action: 'build-fail' }, go('fail', undefined, { FailedBuild: 'dep' }))}`,
    { 'p/(package)': 'errored', 'q/(package)': 'errored' },
  ],
  ['a rerun by gotestsum', jsonLines(go('fail', 'T'), go('fail'), go('pass', 'T'), go('pass')), { 'p/T': 'flaky' }],
  ['go test -count', jsonLines(go('fail', 'T'), go('pass', 'T'), go('fail')), { 'p/T': 'failed' }],
  [
    'two whole Go runs',
    jsonLines(go('fail', 'T'), go('pass', 'U'), go('fail'), go('pass', 'T'), go('pass', 'U'), go('pass')),
    { 'p/T': 'failed', 'p/U': 'passed' },
  ],
  [
    'a Rust program that dies',
    jsonLines(SUITE, { type: 'test', event: 'started', name: 't' }),
    { t: 'errored' },
    /cut off/,
  ],
  [
    'a retry by nextest',
    jsonLines(SUITE, { type: 'test', event: 'ok', name: 'c::b$t#2' }, { type: 'suite', event: 'ok' }),
    { 'c::b$t': 'flaky' },
  ],
  [
    'a Dart error after a pass',
    jsonLines(DART, DART_PASS, { type: 'error', testID: 1 }, { type: 'done', success: false }),
    { t: 'errored' },
  ],
  [
    'a Dart retry',
    jsonLines(DART, { type: 'error', testID: 1 }, { type: 'print', testID: 1, message: 'Retry: t' }, DART_PASS, {
      type: 'done',
      success: true,
    }),
    { t: 'flaky' },
  ],
  [
    'an aborted TRX run',
    '<TestRun><Results><UnitTestResult testName="t" outcome="Passed"/></Results><ResultSummary outcome="Failed"><RunInfos><RunInfo outcome="Error"><Text>The active test run was aborted.</Text></RunInfo></RunInfos></ResultSummary></TestRun>',
    { t: 'passed', '(test run)': 'errored' },
    /did not finish/,
  ],
  [
    "an NUnit fixture's teardown",
    '<test-run><test-suite fullname="/a/b.dll" result="Failed"><test-suite fullname="C" result="Failed" site="TearDown"><test-case fullname="C.t" result="Passed"/></test-suite></test-suite></test-run>',
    { 'C.t': 'passed', 'C/(suite)': 'errored' },
  ],
  [
    "an xUnit.net assembly's error",
    '<assemblies><assembly name="/a/b.dll" total="0"><errors><error type="fatal"/></errors></assembly></assemblies>',
    { 'b.dll/(fatal)': 'errored' },
  ],
  [
    "a Robot suite's teardown",
    '<robot><suite name="S"><test name="t"><status status="PASS"/></test><kw type="teardown"><status status="FAIL"/></kw></suite></robot>',
    { 'S/t': 'passed', 'S/(suite teardown)': 'errored' },
  ],
  [
    'JUnit under the root of NUnit 2',
    '<test-results><testsuite><testcase name="t"/></testsuite></test-results>',
    { t: 'passed' },
  ],
  [
    'a Jest file that did not load',
    { success: false, testResults: [{ name: '/a/b.js', status: 'failed', message: 'm', assertionResults: [] }] },
    { 'b.js/(file)': 'errored' },
  ],
  [
    'the exit code for failed tests in TRX',
    '<TestRun><Results><UnitTestResult testName="t" outcome="Failed"/></Results><ResultSummary><RunInfos><RunInfo outcome="Error"><Text>Failure: "2". See https://aka.ms/testingplatform/exitcodes</Text></RunInfo></RunInfos></ResultSummary></TestRun>',
    { t: 'failed' },
  ],
  ["Cargo's own verdict", `${jsonLines(SUITE, { type: 'suite', event: 'ok' })}error: test failed`, {}, /run failed/],
  [
    'a test that Playwright never got to',
    { errors: [], suites: [{ specs: [{ title: 't', tests: [{ expectedStatus: 'passed', results: [] }] }] }] },
    { t: 'skipped' },
    /did not run/,
  ],
  ["CTRF's own totals", { results: { summary: { failed: 1 }, tests: [] } }, {}, /run failed/],
  [
    'an interrupted Chromium run',
    { interrupted: true, tests: { t: { actual: 'PASS' } } },
    { t: 'passed' },
    /interrupted/,
  ],
  ["Jest's own verdict", { success: false, testResults: [] }, {}, /run failed/],
  [
    'an error outside of examples',
    { examples: [], summary: { errors_outside_of_examples_count: 1 }, summary_line: '' },
    { '(outside of examples)': 'errored' },
  ],
])('reads %s', (...[, content, outcomes, doubt]) => {
  const run = read(content);
  expect(outcomesOf(run)).toEqual(outcomes);
  expect(run.doubts.join()).toMatch(doubt ?? /^$/);
});

it.each(['not ok 1 a\n', '{"results": [{"test": "/a", "status": "FAIL"}\n', '<testcase name="a"><failure/>\n'])(
  'does not pass over %j before a report',
  (before) => {
    const green = JSON.stringify({ stats: { suites: 1 }, passes: [{ title: 't' }], failures: [] });
    const isGreen = (text: string): boolean => {
      try {
        const { summary, doubts } = read(text);
        return summary.failed + doubts.length === 0;
      } catch (error) {
        if (error instanceof InvalidInput) return false;
        throw error;
      }
    };
    expect([isGreen(`log\n...${green}`), isGreen(`log\n${before}${green}`)]).toEqual([true, false]);
  },
);

describe('a report that is not read', () => {
  const inFolder = (text: string, name = 'other'): ReportedRun =>
    readReports([
      { name: 'green', bytes: Buffer.from('1..1\nok 1'), isOptional: true },
      { name, bytes: Buffer.from(text), isOptional: true },
    ]);

  it.each<[string, RegExp]>([
    ['<gtester><testcase path="/a"/></gtester>', /gtester XML/],
    ['<TestRun><Case result="bad"/></TestRun>', /not TRX/],
    ['<e:events xmlns:e="https://schemas.opentest4j.org/reporting/events"/>', /Open Test Reporting/],
    ['{"browsers": {"1": {"lastResult": {}}}}', /Karma/],
    ['{"userAgents": [], "fixtures": []}', /TestCafe/],
    ['<TestLog/>', /Boost.Test.*JUNIT/],
    ['<TestRun><FailedTests/></TestRun>', /CppUnit/],
    ['<!-- <a> --><Catch2TestRun/>', /Catch2.*junit/],
    ['<TestCase name="a"/>', /QtTest/],
    ['{"stats": {"testsRegistered": 1, "passPercent": 0}, "results": [{}]}', /mochawesome/],
    ['{"exitcode": 1, "root": "/", "summary": {}, "tests": []}', /pytest-json-report.*--junitxml/],
    ['{"uuid": "1", "historyId": "2", "status": "failed"}', /Allure/],
    ['=== RUN   T\n--- FAIL: T (0.00s)', /go test -json/],
  ])('is refused by name, and puts its folder in doubt: %s', (text, cause) => {
    expect(() => read(text)).toThrow(cause);
    expect(inFolder(text).doubts).toEqual([expect.stringMatching(cause)]);
  });

  it('puts its folder in doubt if only its name or a part of it shows what it is', () => {
    expect(inFolder('Segmentation fault', 'a.tap').doubts).toHaveLength(1);
    expect(inFolder('{"wrapped": {"assertionResults": []}}').doubts).toHaveLength(1);
  });

  it.each(['{"tests": [{"state": "Fail"}]}', '<run><test outcome="failed"/></run>'])(
    'puts its folder in doubt if it tells of a test that failed: %s',
    (text) => {
      expect(inFolder(text).doubts).toHaveLength(1);
      expect(inFolder(text.replace(/fail/i, 'pass')).doubts).toEqual([]);
    },
  );

  it('is not a log that stops inside a line', () => {
    expect(inFolder('{"level": 1}\n{"lev', 'app.jsonl').doubts).toEqual([]);
  });

  it.each(['<assembly><id>a</id></assembly>', '<robot name="arm"/>', '{"level": 1}\n{"level": 2}', '[]'])(
    'is not %j',
    (text) => expect(inFolder(text)).toMatchObject({ doubts: [], formats: ['TAP', undefined] }),
  );
});
