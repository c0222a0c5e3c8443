import type { Direction } from '@libs/domain/measurements/measurement';
import type { Attempt } from '../report';
import type { Benchmarks } from './benchmarks';
import { withoutProcessors } from './go-names';

const NAME = /^(Benchmark(?![a-z:])\S*)(?:\s+(.*))?$/;
/** The number of iterations, and then pairs of a value and a unit. */
const FIGURES = /^\s*(\d+)((?:\s+\S+\s+ns\/op|\s+(?:[+-]?(?:[\d.][\d.,e+-]*|Inf)|NaN)\s+(?!ns\/op)[^\s\d]\S*)+)$/;
const VERDICT = /^\s*--- (PASS|FAIL|SKIP): (\S+)/;
const PANIC = /^(panic|fatal error): /;
const FRAME = /^\S+\.(Benchmark\w*)[.(]/;

const DIRECTIONS: readonly [string, Direction][] = [
  ['ns/op', 'lower'],
  ['sec/op', 'lower'],
  ['B/op', 'lower'],
  ['allocs/op', 'lower'],
  ['MB/s', 'higher'],
];

interface Verdict {
  name?: string;
  attempt: Attempt;
  lines: string[];
}

/** What one run of one package's test program prints. Names are settled only at its end. */
export class GoProgram {
  private readonly results: { name: string; fields: string[] }[] = [];
  private readonly verdicts: Verdict[] = [];
  private readonly written: string[] = [];
  private readonly bare = new Set<string>();
  private readonly directions = new Map<string, Direction>(DIRECTIONS);
  /** Go prints a name before it runs the benchmark, so the benchmark's own output may come before the figures. */
  private running?: string;
  /** The indented lines since the last name: with -v they come before the verdict, and otherwise after it. */
  private log: string[] = [];
  private panic?: Verdict;

  /** `takesTests` is for where nothing else reads the verdicts of ordinary tests. */
  constructor(private readonly takesTests: boolean) {}

  get isEmpty(): boolean {
    return this.results.length + this.verdicts.length === 0 && this.running === undefined;
  }

  take(written: string): void {
    const line = written.trimEnd();
    if (this.panic) {
      this.panic.name ??= FRAME.exec(line)?.[1];
      return void this.panic.lines.push(line);
    }
    const [, name, rest = ''] = NAME.exec(line) ?? [];
    const hasTab = /^\S+ *\t/.test(written);
    const isName = name !== undefined && (rest === '' || hasTab || FIGURES.test(rest));
    if (isName) this.start(name, rest === '' && !hasTab);
    this.takeOutput(isName ? rest : line);
  }

  /** A benchmark that started and gave no figures, if nothing else explains the program's end. */
  abort(cause: string): void {
    if (this.running && !this.panic) this.verdicts.push({ name: this.running, attempt: 'ERROR', lines: [cause] });
  }

  /** Returns whether anything failed. */
  report(packageName: string, found: Benchmarks): boolean {
    const plain = withoutProcessors(this.written, this.bare);
    const fullName = (name: string): string => [packageName, plain(name)].filter(Boolean).join('/');
    for (const { name, fields } of this.results) {
      for (let at = 0; at < fields.length; at += 2) {
        const unit = fields[at + 1]!;
        const metric = { metric: unit, unit, better: this.directions.get(unit) };
        if (unit === 'ns/op') found.measure(fullName(name), metric, [fields[at]]);
        else found.measureExtra(fullName(name), metric, [fields[at]]);
      }
    }
    const verdicts = this.verdicts.filter(({ name }) => this.takesTests || name?.startsWith('Benchmark'));
    const failed = verdicts.filter(({ attempt }) => attempt === 'FAIL' || attempt === 'ERROR');
    // A parent has no figures, so it would never be seen to pass again.
    const parents = new Set(failed.map(({ name = '' }) => /^Benchmark.*(?=\/)/.exec(name)?.[0]));
    for (const { name = '(package)', attempt, lines } of verdicts) {
      const log = attempt === 'PASS' ? undefined : lines.join('\n');
      if (!parents.has(name)) found.record(fullName(name), attempt, undefined, log);
    }
    return failed.length > 0;
  }

  private start(name: string, isBare: boolean): void {
    if (isBare) this.bare.add(name);
    else this.written.push(name);
    this.running = name;
    if (isBare || !this.bare.size) this.log = [];
  }

  private takeOutput(text: string): void {
    const [, iterations, pairs] = (this.running && FIGURES.exec(text)) || [];
    const [, word, name] = VERDICT.exec(text) ?? [];
    const [, unit, better] = /^Unit (\S+) (?:\S+ )*better=(lower|higher)\b/.exec(text) ?? [];
    if (pairs) {
      // So it is when a benchmark panics, and the program goes on before the panic is printed.
      if (iterations === '0') this.abort('It ran no iteration');
      else this.results.push({ name: this.running!, fields: pairs.trim().split(/\s+/) });
      this.running = undefined;
      this.log = [];
    } else if (name) {
      if (!this.bare.size) this.log = [];
      this.verdicts.push({ name, attempt: word as Attempt, lines: this.log });
      if (this.bare.size) this.log = [];
      this.running = undefined;
    } else if (PANIC.test(text)) {
      this.verdicts.push((this.panic = { name: this.running, attempt: 'ERROR', lines: [text] }));
    } else if (unit) this.directions.set(unit, better as Direction);
    else if (text.startsWith('--- BENCH')) this.log = [];
    else if (text.startsWith('    ')) this.log.push(text.trim());
  }
}
