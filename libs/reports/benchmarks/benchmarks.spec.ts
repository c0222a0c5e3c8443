import { prepareReports } from '@libs/commands/receive-upload/prepare-reports';
import type { Direction } from '@libs/domain/measurements/measurement';
import { decompressBody } from '@libs/domain/uploads/body-codec';
import { BENCHMARK_REPORTS, PERF_REPORT } from '../../../test/support/benchmark-reports';
import { goEvent, jsonLines, RUNNER_REPORTS } from '../../../test/support/runner-reports';
import { outcomeOf } from '../outcomes';
import { readReports, type ReportedRun } from '../read-reports';
import type { ReportFile } from '../report';
import { toUploadJson, uploadJsonOf } from '../report-bundle';

type Content = string | object;

const fileOf = (content: Content, at = 0): ReportFile => ({
  name: `f${at}`,
  bytes: Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)),
});
const read = (...contents: Content[]): ReportedRun => readReports(contents.map(fileOf));
const seriesOf = ({ measurements }: ReportedRun): string[] =>
  measurements.map(({ test, metric, unit, better, values }) => `${test}|${metric}|${values.join()} ${unit}|${better}`);
const notPassedIn = ({ tests }: ReportedRun): string[] =>
  tests.flatMap(({ name, attempts }) => (outcomeOf(attempts) === 'passed' ? [] : `${name} ${outcomeOf(attempts)}`));
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

const go = (...lines: string[]): string => ['goos: linux', 'pkg: p', ...lines, ''].join('\n');
const goPassing = (...names: string[]): string => go(...names.map((name) => `${name} \t10\t1 ns/op`), 'PASS');
const action = (value: unknown, unit = 'ms'): object => [{ name: 'a', unit, value }];
const jmh = (primaryMetric: object, secondaryMetrics = {}): object => [
  { benchmark: 'b', mode: 'thrpt', params: { y: '1', x: '2' }, primaryMetric, secondaryMetrics },
];
const hyperfine = (...commands: string[]): object => ({ results: commands.map((command) => ({ command, mean: 1 })) });

it.each(Object.entries(BENCHMARK_REPORTS))(
  'tells %s from its content, and counts what ran as passed',
  (format, text) => {
    const { formats, measurements, tests, doubts, summary } = read(text);
    expect([formats, doubts]).toEqual([[format.replace(' with benchmarks', '')], []]);
    expect(mean(measurements[0]!.values)).toBe(2);
    expect(tests.map(({ name }) => name)).toEqual([...new Set(measurements.map(({ test }) => test))]);
    expect(summary).toMatchObject({ passed: tests.length, series: measurements.length });
  },
);

it.each<[string, Content, string[], string[]?]>([
  [
    'zero, a negative number and one in quotes',
    [0, -1, '2.5'].flatMap((value) => action(value)),
    ['a|value|0,-1,2.5 ms|lower'],
  ],
  [
    'Google Benchmark before it had run_name',
    { benchmarks: ['a', 'a', 'a_mean', 'b_mean', 'b_stddev'].map((name, at) => ({ name, real_time: at })) },
    ['a|real_time|0,1 ns|lower', 'b|real_time|3 ns|lower'],
  ],
  [
    "Google Benchmark's error and skip",
    {
      benchmarks: [
        { name: 'a', error_occurred: true, real_time: 0 },
        { name: 'b', skipped: true, real_time: 0 },
      ],
    },
    [],
    ['a failed', 'b skipped'],
  ],
  [
    'a counter that is NaN',
    '{"benchmarks": [{"name": "a", "real_time": 1, "ratio": NaN, "rows_per_second": 5}]}',
    ['a|real_time|1 ns|lower', 'a|rows_per_second|5 |higher'],
  ],
  [
    'pytest-benchmark with no data, outside its root',
    { benchmarks: [{ fullname: '/home/me/a.py::t[/x/y]', stats: { mean: 2 } }] },
    ['a.py::t[/x/y]|time|2 s|lower'],
  ],
  [
    "JMH's secondary metrics",
    jmh(
      { score: 1, scoreUnit: 'ops/s' },
      { '·gc.alloc.rate': { score: 9, scoreUnit: 'MB/sec', rawData: [[4], [5]] }, '·stack': { score: 'NaN' } },
    ),
    ['b/x=2/y=1|thrpt|1 ops/s|higher', 'b/x=2/y=1|thrpt:gc.alloc.rate|4,5 MB/sec|lower'],
  ],
  [
    'the runs of a command that failed',
    {
      results: [
        { command: 'a', times: [5, 0.1, 0.2], exit_codes: [0, 1, null] },
        { command: 'b', times: [1], exit_codes: [null] },
      ],
    },
    ['a|time|5 s|lower'],
    ['a failed', 'b failed'],
  ],
  [
    'a Vitest benchmark that threw',
    { files: [{ filepath: '/a.js', groups: [{ fullName: 'a.js', benchmarks: [{ name: 'b', samples: [] }] }] }] },
    [],
    ['a.js/b failed'],
  ],
  [
    "Go's figures after a benchmark's own output",
    go('BenchmarkA-2 \t', 'hello 1 ns', '  10\t3 ns/op', 'BenchmarkB-2 \thi', '  10\t4 ns/op', 'PASS'),
    ['p/BenchmarkA|ns/op|3 ns/op|lower', 'p/BenchmarkB|ns/op|4 ns/op|lower'],
  ],
  [
    "Go's custom metrics",
    go('Unit hits/op better=higher', 'BenchmarkA \t1\t2 hits/op\t-1 drift\tNaN ratio', 'PASS'),
    ['p/BenchmarkA|hits/op|2 hits/op|higher', 'p/BenchmarkA|drift|-1 drift|lower'],
  ],
  [
    "Go's failures, early and late",
    go('--- FAIL: BenchmarkA/x', '--- FAIL: BenchmarkA', 'BenchmarkB/y-2 \t--- FAIL: BenchmarkB/y-2', 'FAIL'),
    [],
    ['p/BenchmarkA/x failed', 'p/BenchmarkB/y failed'],
  ],
  [
    "Go's panic before any name",
    'goos: linux\npanic: oh\n\nq.BenchmarkA(0x1)\nexit status 2\nFAIL\tq\t0.1s\n',
    [],
    ['q/BenchmarkA errored'],
  ],
  ['a Go benchmark with no iteration', go('BenchmarkA-2 \t0\tNaN ns/op', 'PASS'), [], ['p/BenchmarkA errored']],
  [
    'a Go package that does not build, and a test that fails',
    `FAIL\tq [build failed]\n--- FAIL: TestA (0.00s)\nFAIL\nFAIL\tr\t0.1s\n${go('PASS')}`,
    [],
    ['q/(package) errored', 'r/TestA failed'],
  ],
  [
    'a benchmark that fails in go test -json',
    jsonLines(goEvent('run', 'BenchmarkA'), goEvent('fail', 'BenchmarkA-2'), goEvent('fail')),
    [],
    ['p/BenchmarkA failed'],
  ],
  [
    "a test that prints a benchmark's line in go test -json",
    jsonLines(
      goEvent('run', 'T'),
      { ...goEvent('output', 'T'), Output: 'BenchmarkA\t1\t1 ns/op\n' },
      goEvent('pass', 'T'),
      goEvent('pass'),
    ),
    [],
  ],
  [
    "libtest's text",
    'running 3 tests\ntest t ... ignored\ntest a   ... bench:  1,234.50 ns/iter (+/- 5)\ntest b   ... FAILED\ntest result: FAILED.\n',
    ['a|time|1234.5 ns/iter|lower'],
    ['b failed'],
  ],
  [
    "Criterion's panic, after a garbled micro sign",
    "a   time:   [900 ns 1.5 ┬╡s 2 ┬╡s]\nBenchmarking b: Warming up for 3 s\nthread 'main' panicked at b.rs:1:\noh\nerror: bench failed\n",
    ['a|time|1.5 µs|lower'],
    ['b failed'],
  ],
  ['no-break spaces', 'test a\u00a0b\u00a0...\u00a0bench: 1 ns/iter (+/- 0)\n', ['a b|time|1 ns/iter|lower']],
  [
    "Chromium's RESULT lines",
    '*RESULT a: b= [1, 2,] ms\nRESULT a: c= {3,0.5} score_biggerIsBetter\nRESULT d: Runs= 4 runs\n',
    ['a|b|1,2 ms|lower', 'a|c|3 score|higher', 'd|Runs|4 runs|higher'],
  ],
  [
    'a WebKit test that fails',
    'Running 1 tests\nRunning a/b.html (1 of 1)\ncrash: a/b.html\nFAILED\nFinished: 1 s\n',
    [],
    ['a/b failed'],
  ],
])('reads %s', (_, content, series, notPassed = []) => {
  const run = read(content);
  expect([seriesOf(run), notPassedIn(run), run.doubts]).toEqual([series, notPassed, []]);
});

it.each<[string, Content, string[]]>([
  ['GOMAXPROCS', goPassing('BenchmarkA/utf-8-16', 'BenchmarkB-16'), ['p/BenchmarkA/utf-8', 'p/BenchmarkB']],
  ['one processor', goPassing('BenchmarkA/utf-8', 'BenchmarkA/utf-16'), ['p/BenchmarkA/utf-8', 'p/BenchmarkA/utf-16']],
  ['one processor and -v', go('BenchmarkA/utf-8', 'BenchmarkA/utf-8 \t1\t1 ns/op', 'PASS'), ['p/BenchmarkA/utf-8']],
  ['-cpu 1,4', goPassing('BenchmarkA', 'BenchmarkA-4'), ['p/BenchmarkA', 'p/BenchmarkA-4']],
  [
    "a machine's paths",
    hyperfine('/home/me/x -i /tmp/a1/in >/dev/null', 'C:\\ci\\y.exe'),
    ['x -i in >/dev/null', 'y.exe'],
  ],
  ['two builds of one program', hyperfine('/home/me/old/x', '/home/me/new/x'), ['old/x', 'new/x']],
  [
    'a parameter that is not in the command',
    { results: ['1', '2'].map((n) => ({ command: 'a', mean: 1, parameters: { n } })) },
    ['a (n=1)', 'a (n=2)'],
  ],
])('gives stable and distinct names with %s', (_, content, names) => {
  expect(read(content).measurements.map(({ test }) => test)).toEqual(names);
});

it.each<[string, Content, RegExp]>([
  ['text', action('fast'), /"value" of "a" must be a number, but got "fast"/],
  ['an empty text', action(''), /"value" of "a" must be a number/],
  ['NaN', '{"a": {"latency": {"value": NaN}}}', /"latency" of "a" must be a number/],
  ['an overflow', '[{"name": "a", "unit": "s", "value": 1e999}]', /"a" must be a number, but got Infinity/],
  ["JMH's score", jmh({ score: 'NaN' }), /"thrpt" of "b\/x=2\/y=1" must be a number/],
  ['a decimal comma', 'RESULT a: Time= 1,5 ms\n', /"Time" of "a" must be a number, but got "1,5"/],
  ["Go's time", go('BenchmarkA \t5\tN/A ns/op', 'PASS'), /"ns\/op" of "p\/BenchmarkA"/],
])('refuses a value that is no number by name: %s', (_, content, message) => {
  expect(() => read(content)).toThrow(message);
});

it.each<[string, Content]>([
  ['Go with no verdict', go('BenchmarkA \t1\t1 ns/op')],
  ['a Go package with no verdict before the next', go('BenchmarkA \t1\t1 ns/op') + goPassing('BenchmarkB')],
  ["Go's FAIL with no cause", go('BenchmarkA \t1\t1 ns/op', 'FAIL')],
  ['libtest with no summary', 'running 2 tests\ntest a ... bench: 1 ns/iter (+/- 0)\n'],
  ["cargo's error", 'a  time:   [1 ns 2 ns 3 ns]\nerror: bench failed, to rerun pass `--bench b`\n'],
  ["Criterion's line cut off", 'a  time:   [1 ns 2 ns 3 ns]\nb  time:   [1 ns 2'],
  ['fewer WebKit tests than it announced', 'Running a.html (1 of 2)\nRESULT a: Time= 1 ms\nFinished: 1 s\n'],
  ['a RESULT line cut off', 'RESULT a: Time= 1 ms\nRESULT b: Time= 12'],
  ['a Vitest file with no results', { files: [{ filepath: '/a.js', groups: [] }] }],
])('doubts %s', (_, content) => {
  expect(read(content).doubts).toHaveLength(1);
});

it('takes nothing from a line that is cut off', () => {
  expect(seriesOf(read('RESULT a: Time= 1 ms\nRESULT b: Time= 12'))).toEqual(['a|Time|1 ms|lower']);
  expect(seriesOf(read(`${go()}BenchmarkA \t1\t1 ns/o`))).toEqual([]);
});

it('takes a benchmark that started and never ended as errored', () => {
  expect(notPassedIn(read('Benchmarking a: Warming up for 3 s\n'))).toEqual(['a errored']);
  expect(notPassedIn(read(go('BenchmarkA-2 \tsignal: killed', 'FAIL\tp\t1s')))).toEqual(['p/BenchmarkA errored']);
});

it.each<[string, Content]>([
  ['design tokens', { colour: { red: { value: '#f00' } } }],
  ['a list of names and values', [{ name: 'a', value: 1 }]],
  ["a package's manifest", { files: ['dist'], benchmarks: ['a.js'] }],
])('does not take %s for a benchmark', (_, content) => {
  expect(() => read(content)).toThrow('no known format');
});

it('keeps the mean and the range of a huge histogram, in a bounded number of values', () => {
  const [{ values }] = read(
    jmh({
      rawDataHistogram: [
        [
          [
            [7, 1e9],
            [1, 2e9],
          ],
        ],
      ],
    }),
  ).measurements as [ReportedRun['measurements'][0]];
  expect([values.length, values[0], values.at(-1)]).toEqual([10_000, 1, 7]);
  expect(mean(values)).toBeCloseTo(3, 9);
});

describe('several files', () => {
  it('add iterations in the first unit, with no warning of repeats', () => {
    const run = read('a  time:   [1 ns 900 ns 3 ns]\n', 'a  time:   [1 µs 1.5 µs 3 µs]\n');
    expect(seriesOf(run)).toEqual(['a|time|900,1500 ns|lower']);
    expect(run.summary).toMatchObject({ distinct: 1, passed: 1, warnings: [] });
  });

  it('keep units of two kinds apart', () => {
    expect(seriesOf(read(action(1), action(2, 'MB')))).toEqual(['a|value|1 ms|lower', 'a|value (MB)|2 MB|lower']);
  });

  it('do not let a pass undo a failure', () => {
    const failing = go('--- FAIL: BenchmarkA', 'FAIL');
    expect(notPassedIn(read(failing, goPassing('BenchmarkA')))).toEqual(['p/BenchmarkA failed']);
  });

  it('have one test for a benchmark that a test report has too', () => {
    const run = read('1..1\nok 1 a\n', { results: [{ command: 'a', times: [1], exit_codes: [1] }] });
    expect(run.summary).toMatchObject({ distinct: 1, failed: 1 });
  });
});

it('goes by the file, then the flag, and then the unit with a warning', () => {
  const files = [action(1, 'req/s'), hyperfine('b')].map(fileOf);
  const directions = (better?: Direction): unknown[] => {
    const { measurements, summary } = readReports(files, undefined, better);
    return [...measurements.map((one) => one.better), summary.warnings.length];
  };
  expect(directions()).toEqual(['higher', 'lower', 1]);
  expect(directions('lower')).toEqual(['lower', 'lower', 0]);
  expect(directions('higher')).toEqual(['higher', 'lower', 0]);
});

describe('what is stored', () => {
  const FIELDS = { suite: 's', repository: 'r', commit: 'a' };
  const replayed = async (file: ReportFile, fields = {}): Promise<{ bundle: string; upload: string }> => {
    const { body, compressed: packed } = prepareReports([file], { ...FIELDS, ...fields }, true);
    return { bundle: String(await decompressBody(packed, body)), upload: String(await uploadJsonOf(packed, body)) };
  };

  it('keeps the flag for a replay', async () => {
    const { upload } = await replayed(fileOf(action(1)), { better: 'higher' });
    expect(JSON.parse(upload)).toMatchObject({
      test_results: {
        results: { a: {} },
        measurements: [{ test: 'a', metric: 'value', better: 'higher', values: [1] }],
      },
    });
    await expect(replayed(fileOf(action(1)), { better: 'up' })).rejects.toThrow('better must be lower or higher');
  });

  it('has no measurements for a test report', () => {
    expect(String(toUploadJson(read(Object.values(RUNNER_REPORTS)[0]!), {}))).not.toContain('measurements');
  });

  it("keeps a saved upload's measurements, and adds no test", () => {
    const measurements = [{ test: 't', metric: 'm', unit: '', better: 'higher', values: [0, -1] }];
    const run = read({ test_results: { results: {}, measurements } });
    expect(run).toMatchObject({ measurements, tests: [], summary: { warnings: [] } });
  });

  const report = JSON.stringify({ ...PERF_REPORT, workerPassword: 'hunter2', slavePassword: 'hunter2' });
  it.each<[string, Buffer]>([
    ['a list', Buffer.from(`[${report},${report}]`)],
    ['two documents', Buffer.from(`${report}\n[${report}]`)],
    ['UTF-16', Buffer.from(`\ufeff[${report}]`, 'utf16le')],
    ['a log', Buffer.from(`Posting as hunter2\n[${report}]\nDone\n`)],
    ['a report with a test called "actual"', Buffer.from(report.replace('"b"', '"actual"'))],
  ])('has no password of %s', async (_, bytes) => {
    const { bundle, upload } = await replayed({ name: 'f', bytes });
    expect(bundle.replaceAll('\0', '')).not.toContain('hunter2');
    expect(upload).toContain('Time:Total');
  });

  it('refuses a file from which a password could not be removed', () => {
    expect(() => read(`${report}\n${JSON.stringify(action(1))}`)).toThrow('a file of its own');
    expect(() => read(`RESULT a: Time= 1 ms\nsent ${report}\n`)).toThrow('a file of its own');
  });
});
