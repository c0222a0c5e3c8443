import type { BuildProfile } from '@libs/domain/build-times/build-profile';
import type { Direction, Measurement } from '@libs/domain/measurements/measurement';
import { InvalidInput } from '@libs/support/errors';
import type { JsonObject } from '@libs/support/json/values';

export interface ReportFile {
  name: string;
  bytes: Buffer;
}

/** The outcome of one try of a test, in the API's result words. A skip has no word there. */
export type Attempt =
  'PASS' | 'SKIP' | 'FAIL' | 'TEXT' | 'IMAGE' | 'IMAGE TEXT' | 'AUDIO' | 'ERROR' | 'TIMEOUT' | 'CRASH';

/** One result as a report wrote it. */
export interface Entry {
  /** Entries with the same identity, file and host are attempts of one test. */
  identity: string;
  /** What to call the test, unless another one is called that too. It must not depend on the machine or the run. */
  name: string;
  file?: string;
  /** Besides its file, what tells it from a twin: a module, a browser. */
  variant?: string;
  /** When its suite began. */
  startedMs?: number;
  host?: string;
  attempts: Attempt[];
  /** Further tries of a test that has already failed. They are shown, but do not change its outcome. */
  reruns?: Attempt[];
  /** The runner ran the test again after this try, so a repeat is no surprise. */
  willBeRetried?: boolean;
  /** Its tool writes no retry as a repeat, so a pass under the same name does not undo its failure. */
  isNeverRepeated?: boolean;
  expected?: string;
  milliseconds?: number;
  message?: string;
  log?: string;
  /** A test of an upload, which is already in the API's form. */
  leaf?: JsonObject;
}

/** A measurement as a file gives it, which may be with no direction. */
export type Reading = Omit<Measurement, 'better'> & { better?: Direction };

export type BenchmarkResult = Pick<Entry, 'name' | 'attempts' | 'message' | 'log'>;

/** Where a reader puts what it finds, one entry at a time, so that it need hold none. */
export interface ReportSink {
  add(entry: Entry): void;
  /** A benchmark is a test too. It may come any number of times, and its worst outcome counts. */
  addBenchmark(result: BenchmarkResult): void;
  /** The same test and metric again adds iterations. */
  measure(reading: Reading): void;
  /** Tells of a repair or a doubt. Those with the same text are counted, and the first example is shown. */
  warn(text: string, example?: string): void;
  /** The report says that the run went wrong, in a way that no test shows. Such a run never counts as passing. */
  doubt(text: string): void;
  /** Tests that the report gives only a number for. */
  countUnlisted(kind: 'passed' | 'skipped', count: number): void;
}

/** What a user says that a test's repeats are, where the report cannot tell. */
export const REPEATS = ['retries', 'tests'] as const;
export type Repeats = (typeof REPEATS)[number];

/** What a file says of its run, beyond the tests. */
export interface RunFacts {
  header?: JsonObject;
  details?: JsonObject;
  runStats?: JsonObject;
  buildProfile?: BuildProfile;
}

/** The file may be valid, but it is some other kind of file. */
export class NotAReport extends InvalidInput {}

export const KNOWN_FORMATS =
  'JUnit XML, TRX, the XML of NUnit, xUnit.net, TestNG and Robot Framework, TAP, go test -json, ' +
  'the JSON of Cucumber, Jest, Mocha, Playwright, RSpec, libtest, Dart and xcresulttool, ' +
  "Chromium's or WebKit's JSON results, wptreport, CTRF and resultsdb's own upload; and for benchmarks, " +
  "WebKit's reports and RESULT lines, Google Benchmark, pytest-benchmark, JMH, go test -bench, hyperfine, Vitest, " +
  'Criterion, cargo bench, Bencher and github-action-benchmark';

export const identityOf = (...parts: unknown[]): string => JSON.stringify(parts);

/** To the microsecond. */
export const toMilliseconds = (seconds: number): number => Math.round(seconds * 1e6) / 1e3;
