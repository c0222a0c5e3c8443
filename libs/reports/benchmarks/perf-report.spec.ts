import { PERF_REPORT } from '../../../test/support/benchmark-reports';
import { PerfError } from './perf-error';
import { passwordOf, withoutPasswords } from './perf-passwords';
import { readPerfReport } from './perf-report';

const time = (current: unknown): object => ({ metrics: { Time: { current } } });
const parent = (metric: unknown, ...children: object[]): object => ({
  metrics: { Time: metric },
  tests: { ...children },
});

function valuesOf(test: object): Record<string, number[]> {
  const own = readPerfReport({ ...PERF_REPORT, tests: { t: test } }).measurements.filter((one) => one.test === 't');
  return Object.fromEntries(own.map(({ metric, values }) => [metric, values.map((value) => Number(value.toFixed(9)))]));
}

function statusOf(changes: object): string | undefined {
  try {
    readPerfReport({ ...PERF_REPORT, ...changes });
    return undefined;
  } catch (error) {
    return error instanceof PerfError ? error.status : String(error);
  }
}

it('reads the build, with its times in UTC', () => {
  const buildTime = Date.UTC(2020, 0, 2, 3, 4, 5) / 1000;
  expect(readPerfReport(PERF_REPORT)).toEqual({
    builder: 'bot',
    buildTag: '7',
    buildTime,
    platform: 'mac',
    password: 'hunter2',
    revisions: [
      { repository: 'WebKit', revision: '12', timestamp: buildTime - 5 },
      { repository: 'macOS', revision: '19A' },
    ],
    measurements: [
      { test: 'a/b', metric: 'Time', unit: 'ms', better: 'lower', values: [1, 3] },
      { test: 'a', metric: 'Time:Total', unit: 'ms', better: 'lower', values: [1, 3] },
    ],
  });
});

it('takes the older names, and removes every password', () => {
  const report = { ...PERF_REPORT, buildTag: undefined, buildNumber: 8, slaveName: 'w', slavePassword: 'hunter3' };
  expect(readPerfReport(report)).toMatchObject({ buildTag: '8', worker: 'w', password: 'hunter3' });
  expect(passwordOf({ ...report, slaveName: undefined })).toBe('hunter2');
  expect(withoutPasswords({ builderPassword: 'a', workerPassword: 'b', slavePassword: 'c', platform: 'p' })).toEqual({
    platform: 'p',
  });
});

it('aggregates each iteration by itself', () => {
  expect(valuesOf(parent(['Arithmetic', 'Geometric', 'Harmonic', 'Total'], time([1, 3]), time([4, 3]), {}))).toEqual({
    'Time:Arithmetic': [2.5, 3],
    'Time:Geometric': [2, 3],
    'Time:Harmonic': [1.6, 3],
    'Time:Total': [5, 6],
  });
});

it("takes a child's matching aggregator, or its only one", () => {
  const children = [parent(['Arithmetic', 'Total'], time(1), time(3)), parent(['Arithmetic'], time(10), time(30))];
  expect(valuesOf(parent(['Total'], ...children))).toEqual({ 'Time:Total': [24] });
});

it('recomputes a metric that has both values and aggregators', () => {
  expect(valuesOf(parent({ aggregators: ['Total'], current: [99] }, time(1), time(2)))).toEqual({ 'Time:Total': [3] });
});

it('gives no series for a baseline, or where there is nothing to aggregate', () => {
  expect(valuesOf({ metrics: { Time: { baseline: [1] }, Score: ['Total'], Other: { current: 0 } } })).toEqual({
    Other: [0],
  });
});

it.each<[string, object]>([
  ['MissingBuilderName', { builderName: undefined }],
  ['MissingBuildTime', { buildTime: 'yesterday' }],
  ['MissingBuildNumber', { buildTag: undefined }],
  ['FailedToInsertPlatform', { platform: undefined }],
  ['FailedToRecordCommit', { revisions: { WebKit: {} } }],
  ['AggregatorNotFound', { tests: { t: parent(['Median'], time(1)) } }],
  ['IterationGroupSizeIsInconsistent', { tests: { t: parent(['Total'], time([1]), time([1, 2])) } }],
  ['IterationGroupCountIsInconsistent', { tests: { t: parent(['Total'], time([[1]]), time([[1], [2]])) } }],
  [
    'NoMatchingAggregatedValueInSubtest',
    { tests: { t: parent(['Total'], parent(['Harmonic', 'Geometric'], time(1))) } },
  ],
  ['InvalidTests', { tests: { t: time(['fast']) } }],
  ['InvalidTests', { tests: { t: parent(['Geometric'], time(-1)) } }],
])('refuses with %s', (status, changes) => {
  expect(statusOf(changes)).toBe(status);
});
