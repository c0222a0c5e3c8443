import type { JsonNode } from '../json/json-reader';
import type { Benchmarks } from './benchmarks';
import { isActionBenchmark, readActionBenchmark } from './read-action-benchmark';
import { isBencher, readBencher } from './read-bencher';
import { isGoogleBenchmark, readGoogleBenchmark } from './read-google-benchmark';
import { isHyperfine, readHyperfine } from './read-hyperfine';
import { isJmh, readJmh } from './read-jmh';
import { isPytestBenchmark, readPytestBenchmark } from './read-pytest-benchmark';
import { isVitestBench, readVitestBench } from './read-vitest-bench';
import { isRunBenchmark, isWebkitReport, readRunBenchmark, readWebkitReport } from './read-webkit';

export interface JsonBenchmarkFormat {
  name: string;
  matches(document: unknown): boolean;
  read(document: unknown, found: Benchmarks): void;
}

export const WEBKIT_REPORT = 'WebKit performance report';

/** The file is parsed as one string. */
const MOST_BYTES = 400_000_000;

/** WebKit's report is first, so that no other format takes a file with its passwords. */
const FORMATS: readonly JsonBenchmarkFormat[] = [
  { name: WEBKIT_REPORT, matches: isWebkitReport, read: readWebkitReport },
  { name: 'run-benchmark', matches: isRunBenchmark, read: readRunBenchmark },
  { name: 'Google Benchmark', matches: isGoogleBenchmark, read: readGoogleBenchmark },
  { name: 'pytest-benchmark', matches: isPytestBenchmark, read: readPytestBenchmark },
  { name: 'JMH', matches: isJmh, read: readJmh },
  { name: 'hyperfine', matches: isHyperfine, read: readHyperfine },
  { name: 'Vitest bench', matches: isVitestBench, read: readVitestBench },
  { name: 'github-action-benchmark', matches: isActionBenchmark, read: readActionBenchmark },
  { name: 'Bencher Metric Format', matches: isBencher, read: readBencher },
];

export function benchmarkJsonOf(root: JsonNode): { format: JsonBenchmarkFormat; document: unknown } | undefined {
  if (root.span.end - root.span.start > MOST_BYTES) return undefined;
  const document = root.value();
  const format = FORMATS.find((one) => one.matches(document));
  return format && { format, document };
}
