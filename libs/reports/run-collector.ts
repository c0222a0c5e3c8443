import { LIMITS } from '@libs/domain/limits';
import type { Direction, Measurement } from '@libs/domain/measurements/measurement';
import { tooManyTests } from '@libs/domain/results/result-set-builder';
import { groupedBy } from '@libs/support/collections';
import { quote } from '@libs/support/errors';
import { compareText } from '@libs/support/text-order';
import { BenchmarkCollector } from './benchmarks/benchmark-collector';
import { compareFiles } from './copies';
import { isFailing } from './findings';
import { addAttempts, isRerunPair, keepWorse, moduleOf, ranBefore } from './repeats';
import type { BenchmarkResult, Entry, Reading, Repeats, ReportSink } from './report';
import { digestOfMarks, withoutMarks } from './stray-bytes';
import { separateNames } from './test-names';

export interface CollectedTest extends Entry {
  /** The number of the file that first had it. */
  source: number;
}

const REPEATED =
  'A test came more than once, and its repeats were kept as attempts (--repeats tests says that they are not)';
const MERGED = 'Tests that nothing tells apart were kept as one, which fails if any of them did';
const CLASHED = 'Different tests had one name, so a file or a number was added to it';
const COPY = 'A file has the tests of another format again, so they were counted once';
const MAYBE_COPY = 'A file may have the tests of another format again. If so, they count twice, so leave it out';

const placeOf = ({ identity, file = '', variant = '' }: Entry): string => identity + file + variant;

/** Gathers the entries of a run's files into its distinct tests. */
export class RunCollector implements ReportSink {
  readonly unlisted = { passed: 0, skipped: 0 };
  readonly doubts = new Set<string>();
  private tests: CollectedTest[] = [];
  /** The first test of each name. Nearly every name has only one, and needs nothing more. */
  private readonly byName = new Map<string, CollectedTest>();
  /** For a name that came again: its tests, by identity. */
  private readonly families = new Map<string, Map<string, CollectedTest>>();
  private readonly remarks = new Map<string, { count: number; example?: string }>();
  /** For the file in hand: the hosts that a repeated test has been seen on. */
  private hosts = new Map<string, string[]>();
  /** The identities whose latest entry said that a retry follows. */
  private readonly retried = new Set<string>();
  private readonly fileNames: string[] = [];
  private readonly benchmarks: BenchmarkCollector;
  private source = 0;
  private module?: string;
  private prefix = '';

  constructor(
    private readonly repeats?: Repeats,
    better?: Direction,
  ) {
    this.benchmarks = new BenchmarkCollector((text, example) => this.warn(text, example), better);
  }

  startFile(name: string): void {
    this.prefix = `${name}: `;
    this.hosts = new Map();
    this.source = this.fileNames.push(name);
    this.module = moduleOf(name);
  }

  add(entry: Entry): void {
    const isRetry = this.retried.size > 0 && this.retried.delete(entry.identity);
    if (entry.willBeRetried) this.retried.add(entry.identity);
    entry.variant ??= this.module;
    const isGarbled = entry.name.includes('\ufffd');
    const bytes = isGarbled ? digestOfMarks(entry.identity) : undefined;
    if (bytes) entry.variant = entry.variant ? `${entry.variant}/${bytes}` : bytes;
    const first = this.byName.get(entry.name);
    if (!first) return void this.byName.set(entry.name, this.keep(entry));
    const family = this.families.get(entry.name) ?? new Map([[placeOf(first), first]]);
    this.families.set(entry.name, family);
    const key = this.keyOf(entry, family);
    const earlier = family.get(key) ?? this.inAnotherFolder(entry, family);
    if (!earlier) return void family.set(key, this.keep(entry));
    // Where the writer itself lost the bytes, they may well have differed.
    if (!isRetry && earlier.source === this.source && isGarbled && !bytes)
      return void family.set(`${key}\0${String(family.size).padStart(6, '0')}`, this.keep(entry));
    if (!isRetry && !this.mayBeRetry(entry, earlier)) {
      this.warn(MERGED, entry.name);
      return keepWorse(earlier, entry);
    }
    if (!isRetry && !this.repeats) this.warn(REPEATED, entry.name);
    const wasEarlier =
      earlier.source !== this.source &&
      !isRetry &&
      ranBefore(entry, this.fileNames.at(-1)!, earlier, this.fileNames[earlier.source - 1]!);
    addAttempts(earlier, entry, wasEarlier);
  }

  addBenchmark(result: BenchmarkResult): void {
    this.benchmarks.add(result);
  }

  measure(reading: Reading): void {
    this.benchmarks.measure(reading);
  }

  warn(text: string, example?: string): void {
    const known = this.remarks.get(this.prefix + text);
    if (known) known.count++;
    else this.remarks.set(this.prefix + text, { count: 1, example: example && withoutMarks(example) });
  }

  doubt(text: string): void {
    this.doubts.add(this.prefix + text);
    this.warn(text);
  }

  countUnlisted(kind: 'passed' | 'skipped', count: number): void {
    this.unlisted[kind] += count;
  }

  /** `kinds` has that of each file, or nothing for one that was passed over. */
  dropCopies(kinds: readonly (string | undefined)[]): void {
    this.prefix = '';
    const kindOfTest = ({ source }: CollectedTest): string | undefined => kinds[source - 1];
    const order = [...new Set(kinds.flatMap((kind) => kind ?? []))].sort(compareText);
    for (const [at, kind] of order.entries()) {
      if (at === 0) continue;
      const files = groupedBy(
        this.tests.filter((test) => kindOfTest(test) === kind),
        ({ source }) => source,
      );
      const others = this.tests.filter((test) => order.slice(0, at).includes(kindOfTest(test)!));
      const dropped = new Set<CollectedTest>();
      compareFiles(files, others).forEach(({ repeated, isAlike }, index) => {
        if (repeated || isAlike) this.warn(repeated ? COPY : MAYBE_COPY, this.fileNames[files[index]![0]!.source - 1]);
        for (const [test, counterpart] of repeated ?? []) {
          if (counterpart && !isFailing(counterpart.attempts)) keepWorse(counterpart, test);
          dropped.add(test);
        }
      });
      this.tests = this.tests.filter((test) => !dropped.has(test));
      for (const family of this.families.values())
        for (const [key, test] of family) if (dropped.has(test)) family.delete(key);
    }
  }

  finish(): { tests: CollectedTest[]; measurements: Measurement[]; warnings: string[] } {
    this.prefix = '';
    const taken = new Set<string>();
    for (const [name, family] of this.families) {
      if (family.size <= 1) continue;
      this.warn(CLASHED, name);
      // By identity, so that the order in which they ran does not decide who gets which name.
      const twins = [...family.keys()].sort(compareText).map((key) => family.get(key)!);
      separateNames(twins, (candidate) => taken.has(candidate) || (candidate !== name && this.byName.has(candidate)));
      for (const twin of twins) taken.add(twin.name);
    }
    for (const benchmark of this.benchmarks.joinWith(this.tests)) this.keep(benchmark);
    const warnings = [...this.remarks].map(([text, { count, example }]) => {
      if (example === undefined) return text;
      return `${text}: ${quote(example)}${count > 1 ? ` and ${count - 1} more` : ''}`;
    });
    return { tests: this.tests, measurements: this.benchmarks.measurements, warnings };
  }

  private mayBeRetry(entry: Entry, earlier: CollectedTest): boolean {
    if (this.repeats) return this.repeats === 'retries';
    if (earlier.source === this.source) return !entry.isNeverRepeated;
    return this.isRerunWith(earlier) || (!entry.isNeverRepeated && this.module === undefined);
  }

  private isRerunWith({ source }: CollectedTest): boolean {
    return isRerunPair(this.fileNames[source - 1]!, this.fileNames.at(-1)!);
  }

  /** A re-run's folder is no module of its own. */
  private inAnotherFolder(entry: Entry, family: ReadonlyMap<string, CollectedTest>): CollectedTest | undefined {
    if (this.module === undefined || family.size > 1) return undefined;
    const [only] = [...family.values()] as [CollectedTest];
    const isSame = only.source !== this.source && only.identity === entry.identity && only.file === entry.file;
    return isSame && (this.repeats === 'retries' || this.isRerunWith(only)) ? only : undefined;
  }

  /** One literal, so that millions of them share a compact shape. */
  private keep({
    identity,
    name,
    file,
    host,
    variant,
    startedMs,
    attempts,
    reruns,
    expected,
    milliseconds,
    message,
    log,
    leaf,
  }: Entry): CollectedTest {
    const test = {
      identity,
      name,
      file,
      host,
      variant,
      startedMs,
      attempts,
      reruns,
      expected,
      milliseconds,
      message,
      log,
      leaf,
      source: this.source,
    };
    if (this.tests.push(test) > LIMITS.testsPerRun) throw tooManyTests();
    return test;
  }

  /** A host tells tests apart only within one file, and only by its turn: the next run has other machines. */
  private keyOf(entry: Entry, family: ReadonlyMap<string, CollectedTest>): string {
    const [key, host = ''] = [placeOf(entry), entry.host];
    const first = family.get(key);
    const hosts = this.hosts.get(key) ?? (first?.source === this.source ? [first.host ?? ''] : []);
    this.hosts.set(key, hosts);
    const turn = hosts.includes(host) ? hosts.indexOf(host) : hosts.push(host) - 1;
    return turn === 0 ? key : `${key}\0${String(turn).padStart(6, '0')}`;
  }
}
