import { goEvent, jsonLines } from './runner-reports';

const json = (value: unknown): string => JSON.stringify(value);

export const PERF_REPORT = {
  builderName: 'bot',
  builderPassword: 'hunter2',
  buildTag: '7',
  buildTime: '2020-01-02T03:04:05.678',
  platform: 'mac',
  revisions: { WebKit: { revision: '12', timestamp: '2020-01-02 04:04:00 +0100' }, macOS: { revision: '19A' } },
  tests: { a: { metrics: { Time: ['Total'] }, tests: { b: { metrics: { Time: { current: [[1], [[0, 3]]] } } } } } },
};

/** A small file of each format of benchmarks. In each, the first series has a mean of 2. */
export const BENCHMARK_REPORTS: Record<string, string> = {
  'WebKit performance report': json([PERF_REPORT]),
  'run-benchmark': json({ debugOutput: [null], ...PERF_REPORT.tests }),
  'Google Benchmark': json({
    context: { num_cpus: 1 },
    benchmarks: [
      { name: 'a', run_name: 'a', run_type: 'iteration', real_time: 2, cpu_time: 1, time_unit: 'us', hits: 0 },
      { name: 'a_cv', run_name: 'a', run_type: 'aggregate', aggregate_name: 'cv', real_time: 9 },
    ],
  }),
  'pytest-benchmark': json({ benchmarks: [{ fullname: 'a.py::t', stats: { mean: 2, data: [1, 3] } }] }),
  JMH: json([
    {
      benchmark: 'a.B.c',
      mode: 'sample',
      params: { n: '1' },
      primaryMetric: { score: 2, scoreError: 'NaN', scoreUnit: 'us/op', rawDataHistogram: [[[[1, 2]], [[4, 1]]]] },
      secondaryMetrics: { 'gc.count': { score: 3, scoreUnit: 'counts', rawData: [[1, 2]] } },
    },
  ]),
  hyperfine: json({
    results: [{ command: '/home/a/b c', mean: 2, times: [1, 3], exit_codes: [0, 0], parameters: { n: '1' } }],
  }),
  'Vitest bench': json({
    files: [
      { filepath: '/a.js', groups: [{ fullName: 'a.js > g', benchmarks: [{ name: 'b', samples: [], mean: 2 }] }] },
    ],
  }),
  'github-action-benchmark': json([{ name: 'a', unit: 'ms', value: 2, range: '± 1' }]),
  'Bencher Metric Format': json({ a: { latency: { value: 2, lower_value: 1 } } }),
  'go test -bench': 'goos: linux\npkg: p\nBenchmarkA-4 \t10\t2 ns/op\t0 B/op\nPASS\nok  \tp\t0.1s\n',
  'cargo bench':
    'running 1 test\ntest a ... bench: 2.00 ns/iter (+/- 1) = 5 MB/s\ntest result: ok.\n' +
    'b   time:   [1 ns 2 ns 3 ns]\n    thrpt:  [1 B/s 2 B/s 3 B/s]\n',
  'RESULT lines': 'Running a/b.html (1 of 1)\nRESULT a: b: Time= 2 ms\n*RESULT c: d= [1,2] ms\nFinished: 1 s\n',
  'go test -json with benchmarks': jsonLines(
    goEvent('run', 'BenchmarkA'),
    { ...goEvent('output', 'BenchmarkA'), Output: 'BenchmarkA-4 \t' },
    { ...goEvent('output'), Output: '10\t2 ns/op\n' },
    goEvent('pass'),
  ),
  'libtest JSON with benchmarks': jsonLines(
    { type: 'suite', event: 'started' },
    { type: 'test', event: 'started', name: 'a' },
    { type: 'bench', name: 'a', median: 2, deviation: 1, mib_per_second: 5 },
    { type: 'suite', event: 'ok' },
  ),
};
