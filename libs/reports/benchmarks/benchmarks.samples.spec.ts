import { readFileSync } from 'node:fs';
import type { Direction } from '@libs/domain/measurements/measurement';
import { describeWithShared, sharedFile } from '../../../test/support/requirements';
import { readReports } from '../read-reports';

const FOLDER = 'samples/performance/formats';

/** Our names for the README's spot series, and the count where its note gives one with the secondary metrics. */
const SPOTS: Record<string, [test: string, metric: string, series?: number]> = {
  'webkit-run-perf-tests.json': ['Parser/memory-test', 'JSHeap'],
  'webkit-api-report.json': ['JetStream3.0', 'Score:Geometric'],
  'run-benchmark-jetstream.json': ['JetStream3.0/richards', 'Time:Geometric'],
  'webkit-result-lines.txt': ['Parser/memory-test', 'Malloc'],
  'google-benchmark.json': ['BM_Sort/4096', 'real_time'],
  'google-benchmark-aggregates-only.json': ['BM_Copy/64', 'real_time'],
  'pytest-benchmark.json': ['test_text.py::test_dumps[1000]', 'time'],
  'jmh.json': ['sample.Text.repeat/size=16', 'thrpt', 20],
  'jmh-sample-mode.json': ['sample.Numbers.format', 'sample', 9],
  'go-bench.txt': ['example.com/sample/text/BenchmarkBuild/size=16', 'MB/s'],
  'hyperfine.json': ['gzip -9 -c numbers.txt', 'time'],
  'vitest-bench.json': ['sort.bench.js > sort/array', 'time'],
  'criterion.txt': ['sort a reversed vector of ten thousand numbers', 'time', 6],
  'cargo-bench.txt': ['parse number', 'time'],
  'bencher-latency.json': ['tests::benchmark_b', 'latency'],
  'bencher-measures.json': ['bench_play_game', 'Total Bytes'],
  'action-smaller-is-better.json': ['Binary file', 'value'],
  'action-bigger-is-better.json': ['My Custom Bigger Is Better Benchmark - Throughput', 'value'],
};
const FAILED: Record<string, string[]> = {
  'google-benchmark.json': ['BM_Broken'],
  'go-bench.txt': ['example.com/sample/list/BenchmarkBroken'],
};
const ROW = /^\| `(\S+)` \| (\d+) \|[^|]+\| (\d+) \| ([\d.]+) ?(\S*) \| (lower|higher|not given) \|/gm;

describeWithShared(FOLDER)('the samples of benchmarks', () => {
  it.each<[string, (text: string) => Buffer]>([
    ['as they are', (text) => Buffer.from(text)],
    ['as PowerShell writes them', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['amid other output', (text) => Buffer.from(`> shop@1.0.0 bench\n\n${text}\nDone\n`)],
  ])('give the readings that their README lists: %s', (_, write) => {
    const rows = [...readFileSync(sharedFile(`${FOLDER}/README.md`), 'utf8').matchAll(ROW)];
    expect(rows).toHaveLength(18);
    for (const [, name = '', count, iterations, mean, unit, better] of rows) {
      const [test, metric, series = Number(count)] = SPOTS[name]!;
      const run = readReports([{ name, bytes: write(readFileSync(sharedFile(`${FOLDER}/${name}`), 'utf8')) }]);
      const { values = [], ...spot } = run.measurements.find((one) => one.test === test && one.metric === metric) ?? {};
      expect({
        name,
        ...spot,
        series: run.measurements.length,
        iterations: values.length,
        mean: Number((values.reduce((sum, value) => sum + value, 0) / values.length).toPrecision(6)),
        failed: run.tests.filter(({ attempts }) => attempts[0] !== 'PASS').map((one) => one.name),
        doubts: run.doubts,
      }).toEqual({
        name,
        test,
        metric,
        unit,
        better: better === 'not given' ? 'lower' : (better as Direction),
        series,
        iterations: Number(iterations),
        mean: Number(mean),
        failed: FAILED[name] ?? [],
        doubts: [],
      });
    }
  });
});
