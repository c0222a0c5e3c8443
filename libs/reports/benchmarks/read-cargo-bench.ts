import { UNEXPLAINED } from '../findings';
import { CUT_OFF, NEVER_ENDED } from '../lines/event-reader';
import type { Benchmarks } from './benchmarks';
import { CriterionLines } from './criterion-lines';
import { measureLibtest } from './libtest-figures';
import type { LineReader } from './line-reader';

export const CARGO_BENCH_SIGN =
  /^(test .{1,999} \.\.\. )?bench: +\S+ \w+\/iter|(^|\s)time: +\[ *[\d.]+ \S+ +[\d.]|^Benchmarking .{1,999}: Warming up|^error: bench failed/m;

const TEST = /^test (.*?\S) +\.\.\.(?: (.*))?$/;
const BENCH = /^bench: +(\S+) (\S+\/iter) \(.*\)(?: = (\S+) MB\/s)?/;
const PROGRESS = /^Benchmarking (.+): (Warming up|Collecting|Analyzing)/;
const GROUPED_DIGITS = /^\d{1,3}(,\d{3})+(\.\d+)?$/;

/** One `cargo bench` may run both libtest's and Criterion's benchmarks, and Criterion can print libtest's lines too. */
export class CargoBenchReader implements LineReader {
  private readonly criterion: CriterionLines;
  private running?: string;
  /** Between libtest's first line and its last. */
  private isOpen = false;
  private isRed = false;
  /** The output of each benchmark that failed. libtest prints it after all the results. */
  private readonly failed = new Map<string, string[]>();
  private log?: string[];
  private last = '';

  constructor(private readonly found: Benchmarks) {
    this.criterion = new CriterionLines(found);
  }

  take(written: string): void {
    const line = written.trimEnd();
    if (line !== '') this.last = line;
    const [, name, rest = ''] = TEST.exec(line) ?? [];
    if (name) this.start(name);
    const progress = PROGRESS.exec(line)?.[1];
    if (progress) this.start(progress);
    else if (this.criterion.take(line)) this.running = undefined;
    else if (!this.takeResult(name ? rest : line)) this.takeOther(line);
  }

  finish(): void {
    this.start(undefined);
    for (const [name, log] of this.failed) this.found.record(name, 'FAIL', panicIn(log), log.join('\n'));
    if (this.isOpen || /(time|thrpt): +\[[^\]]*$/.test(this.last.slice(-200))) this.found.doubt(CUT_OFF);
    if (this.isRed && this.found.failures === 0) this.found.doubt(UNEXPLAINED);
  }

  private start(name: string | undefined): void {
    if (this.running && this.running !== name) this.found.record(this.running, 'ERROR', NEVER_ENDED);
    this.running = name;
    this.log = undefined;
  }

  private takeResult(text: string): boolean {
    const name = this.running;
    const [, time, unit, rate] = BENCH.exec(text) ?? [];
    if (!name && time) this.found.doubt('A line has figures, but no name');
    if (!name) return false;
    if (time) measureLibtest(this.found, name, GROUPED_DIGITS.test(time) ? time.replaceAll(',', '') : time, rate, unit);
    else if (text === 'FAILED') this.failed.set(name, []);
    else if (text === 'ok') this.found.record(name, 'PASS');
    // Every ordinary test is ignored while benchmarks run, so those are not counted.
    else if (!/^ignored(,|$)/.test(text)) return false;
    this.running = undefined;
    return true;
  }

  private takeOther(line: string): void {
    const heading = /^---- (.+) stdout ----$/.exec(line)?.[1];
    const isPanic = /^thread '.* panicked at /.test(line);
    if (/^running \d+ tests?$/.test(line)) {
      if (this.isOpen) this.found.doubt(CUT_OFF);
      this.isOpen = true;
    } else if (line.startsWith('test result: ')) this.isOpen = false;
    if (isPanic || /^(test result: FAILED|error: (bench failed|could not compile|\d+ targets? failed))/.test(line))
      this.isRed = true;
    if (heading || /^(failures:|error: |test result: )/.test(line)) this.log = this.failed.get(heading ?? '');
    else if (isPanic && this.running && !this.isOpen) {
      this.failed.set(this.running, (this.log = [line]));
      this.running = undefined;
    } else this.log?.push(line);
  }
}

const panicIn = (log: readonly string[]): string | undefined => /panicked at (.*:\n)?.*/.exec(log.join('\n'))?.[0];
