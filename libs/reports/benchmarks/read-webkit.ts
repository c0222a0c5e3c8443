import { isObject, type JsonObject, readObject } from '@libs/support/json/values';
import { asObject } from '../json/loose-values';
import type { Benchmarks } from './benchmarks';
import { withoutPasswords } from './perf-passwords';
import { hasMetrics, measurementsOfTests } from './webkit-tests';

const reportsIn = (document: unknown): unknown[] => (Array.isArray(document) ? document : [document]);

export const isWebkitReport = (document: unknown): boolean =>
  reportsIn(document)
    .map(asObject)
    .some(({ tests, buildTime }) => hasMetrics(tests) || (isObject(tests) && buildTime !== undefined));

export function readWebkitReport(document: unknown, found: Benchmarks): void {
  const reports = reportsIn(document).map((report) => readObject(report, 'a report'));
  if (new Set(reports.map(({ revisions, platform }) => JSON.stringify([revisions, platform]))).size > 1)
    found.warn('Its reports are of several revisions or platforms, but all were taken as this one run');
  for (const { tests } of reports) readTests(readObject(tests, 'tests'), found);
}

export const withoutReportPasswords = (document: unknown): unknown =>
  Array.isArray(document) ? document.map(withoutReportPasswords) : withoutPasswords(asObject(document));

export const isRunBenchmark = hasMetrics;

export function readRunBenchmark(document: unknown, found: Benchmarks): void {
  const { debugOutput: _, ...tests } = asObject(document);
  readTests(tests, found);
}

function readTests(tests: JsonObject, found: Benchmarks): void {
  for (const { test, values, ...metric } of measurementsOfTests(tests)) found.measure(test, metric, values);
}
