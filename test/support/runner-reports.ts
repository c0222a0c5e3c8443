export const jsonLines = (...events: object[]): string => events.map((event) => `${JSON.stringify(event)}\n`).join('');

export const goEvent = (Action: string, Test?: string, more: object = {}): object => ({
  Action,
  Package: 'p',
  Test,
  ...more,
});

/** By format: a report in which one test fails with the message "boom" after 1.5 seconds, and one is skipped. */
export const RUNNER_REPORTS: Record<string, string> = {
  TRX: '<TestRun><Results><UnitTestResult testId="1" testName="N.C.t" outcome="Failed"><InnerResults><UnitTestResult testName="N.C.t(1)" outcome="Failed" duration="00:00:01.5"><Output><ErrorInfo><Message>boom</Message></ErrorInfo></Output></UnitTestResult></InnerResults></UnitTestResult><UnitTestResult testId="1" testName="u" outcome="NotExecuted"/></Results><TestDefinitions><UnitTest id="1"><TestMethod className="N.C, A, Version=1.0"/></UnitTest></TestDefinitions><ResultSummary outcome="Failed"><Counters failed="1"/><RunInfos><RunInfo outcome="Error"><Text>t [FAIL]</Text></RunInfo></RunInfos></ResultSummary></TestRun>',
  'NUnit 3 XML':
    '<test-run result="Failed"><test-suite fullname="C" result="Failed" site="Child"><test-case fullname="C.t" result="Failed" duration="1.5"><failure><message>boom</message></failure></test-case><test-case fullname="C.u" result="Skipped" label="Ignored"/></test-suite></test-run>',
  'NUnit 2 XML':
    '<test-results failures="1"><test-suite name="C" success="False"><results><test-case name="C.t" executed="True" success="False" time="1,5"><failure><message>boom</message></failure></test-case><test-case name="C.u" executed="False"/></results></test-suite></test-results>',
  'xUnit.net XML':
    '<assemblies><assembly name="a.dll" total="2" failed="1"><errors/><collection><test type="C" name="C.t" result="Fail" time="1.5"><failure><message>boom</message></failure></test><test type="C" name="C.u" result="Skip"/></collection></assembly></assemblies>',
  'TestNG XML':
    '<testng-results failed="1"><suite name="s"><test name="x"><class name="C"><test-method name="b" is-config="true" status="PASS"/><test-method name="t" retried="true" status="SKIP"/><test-method name="t" status="FAIL" duration-ms="1500"><params><param><value>D@1a2b3c4d</value></param></params><exception class="E"><message>boom</message></exception></test-method><test-method name="u" status="SKIP"/></class></test></suite></testng-results>',
  'Robot Framework XML':
    '<?xml version="1.0"?><robot generator="Robot 6"><suite name="S" source="/a/s.robot"><test name="t"><kw><status status="PASS"/></kw><status status="FAIL" starttime="20240101 10:00:00.000" endtime="20240101 10:00:01.500">boom</status></test><test name="u"><status status="SKIP" elapsed="0"/></test><kw type="TEARDOWN"><status status="PASS"/></kw><status status="FAIL"/></suite></robot>',
  TAP: "TAP version 14\nnot ok 1 - t\n  ---\n  duration_ms: 1500\n  error: 'boom'\n  ...\nok 2 - u # SKIP later\n1..2\n",
  'go test -json': jsonLines(
    goEvent('start'),
    goEvent('run', 'T'),
    goEvent('output', 'T', { Output: '=== RUN   T\n' }),
    goEvent('output', 'T', { Output: '  boom\n' }),
    goEvent('fail', 'T', { Elapsed: 1.5 }),
    goEvent('skip', 'U'),
    goEvent('fail'),
  ),
  'libtest JSON': jsonLines(
    { type: 'suite', event: 'started', test_count: 2 },
    { type: 'test', event: 'started', name: 't' },
    { type: 'test', name: 't', event: 'failed', exec_time: 1.5, stdout: 'boom' },
    { type: 'test', name: 'u', event: 'ignored' },
    { type: 'suite', event: 'failed', failed: 1 },
  ),
  'Dart JSON': jsonLines(
    { type: 'start', runnerVersion: '1' },
    { type: 'suite', suite: { id: 0, path: 'test/a.dart' } },
    { type: 'testStart', time: 0, test: { id: 1, name: 't', suiteID: 0 } },
    { type: 'error', testID: 1, error: 'boom', stackTrace: 's' },
    { type: 'testDone', testID: 1, result: 'failure', time: 1500 },
    { type: 'testStart', test: { id: 2, name: 'u', suiteID: 0 } },
    { type: 'testDone', testID: 2, result: 'success', skipped: true },
    { type: 'done', success: false },
  ),
  'Jest JSON': JSON.stringify({
    numFailedTestSuites: 1,
    success: false,
    testResults: [
      {
        name: '/a/b.test.js',
        status: 'failed',
        assertionResults: [
          {
            ancestorTitles: ['d'],
            title: 't',
            status: 'failed',
            duration: 1500,
            invocations: 2,
            failureMessages: ['boom'],
          },
          { title: 'u', status: 'todo' },
        ],
      },
    ],
  }),
  'Mocha JSON': JSON.stringify({
    stats: { suites: 1, failures: 1 },
    passes: [],
    failures: [{ fullTitle: 't', file: 'C:\\a\\b.js', duration: 1500, currentRetry: 1, err: { message: 'boom' } }],
    pending: [{ fullTitle: 'u' }],
  }),
  'Playwright JSON': JSON.stringify({
    config: { rootDir: '/a' },
    suites: [
      {
        title: 'a.spec.ts',
        specs: [
          {
            title: 't',
            tests: [
              {
                projectName: 'x',
                expectedStatus: 'passed',
                results: [{ status: 'failed', duration: 1500, errors: [{ message: 'boom' }] }],
              },
              { projectName: 'y', results: [] },
            ],
          },
        ],
      },
    ],
    errors: [],
  }),
  'RSpec JSON': JSON.stringify({
    version: '3.13.0',
    examples: [
      {
        full_description: 't',
        file_path: './a_spec.rb',
        status: 'failed',
        run_time: 1.5,
        exception: { message: 'boom', backtrace: ['b'] },
      },
      { full_description: 'u', status: 'pending' },
    ],
    summary: { failure_count: 1, errors_outside_of_examples_count: 0 },
    summary_line: '',
  }),
  'Cucumber JSON': JSON.stringify([
    {
      uri: 'a.feature',
      elements: [
        { type: 'background', steps: [{ result: { status: 'failed', duration: 1.5e9, error_message: 'boom' } }] },
        { name: 't', line: 3, steps: [{ result: { status: 'skipped' } }] },
        { name: 'u', line: 9, before: [{ result: { status: 'passed' } }], steps: [{ result: { status: 'pending' } }] },
      ],
    },
  ]),
  'xcresult JSON': JSON.stringify({
    testNodes: [
      {
        name: 'S',
        nodeType: 'Test Suite',
        result: 'Failed',
        children: [
          {
            name: 't()',
            nodeType: 'Test Case',
            result: 'Failed',
            duration: '1,5s',
            children: [{ name: 'boom', nodeType: 'Failure Message' }],
          },
          { name: 'u()', nodeType: 'Test Case', children: [{ nodeType: 'Repetition', result: 'Skipped' }] },
        ],
      },
    ],
  }),
};
