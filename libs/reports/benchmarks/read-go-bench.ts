import { UNEXPLAINED } from '../findings';
import { CUT_OFF, NEVER_ENDED } from '../lines/event-reader';
import { goPackageName } from '../test-names';
import type { Benchmarks } from './benchmarks';
import { GoProgram } from './go-program';
import type { LineReader } from './line-reader';

export const GO_BENCH_SIGN =
  /^Benchmark(?![a-z])\S*[ \t]+\d+[ \t]+\S+ \S+\/(op|s)\b|^goos: \w+\n(goarch|pkg|panic): |^--- FAIL: Benchmark/m;

const TRAILER = /^(ok|FAIL)\s+(\S+)(?:\s+(?:[\d.]+s\b|\(cached\)|\[(.* failed)\]).*)?$/;

/** Cuts the plain output of `go test -bench` into the runs of its test programs. */
export class GoBenchReader implements LineReader {
  private program = new GoProgram(true);
  private name?: string;
  private hasStarted = false;
  /** The program's own last word, which is all that there is when it is run without `go test`. */
  private verdict?: string;
  private isRed = false;

  constructor(private readonly found: Benchmarks) {}

  take(written: string): void {
    const line = written.trimEnd();
    const [, word, name, cause] = TRAILER.exec(line) ?? [];
    const header = /^(goos|pkg): (\S+)$/.exec(line);
    if (name && (line.includes('\t') || line !== `${word} ${name}`)) return this.endProgram(word, name, cause);
    if (line === 'FAIL') this.isRed = true;
    if (line === 'PASS' || line === 'FAIL') return void (this.verdict = line);
    if (this.startsAnother(line)) this.endProgram(this.verdict);
    if (header) this.hasStarted = true;
    if (header?.[1] === 'pkg') this.name = header[2];
    this.program.take(written);
  }

  finish(): void {
    this.endProgram(this.verdict);
    if (this.isRed && this.found.failures === 0) this.found.doubt(UNEXPLAINED);
  }

  private startsAnother(line: string): boolean {
    if (line.startsWith('goos: ')) return this.hasStarted || this.verdict !== undefined;
    if (line.startsWith('pkg: ')) return this.name !== undefined;
    return this.verdict !== undefined && line.startsWith('Benchmark');
  }

  private endProgram(verdict?: string, lastName?: string, cause?: string): void {
    const name = goPackageName(this.name ?? lastName ?? '');
    if (!verdict && (this.hasStarted || !this.program.isEmpty)) this.found.doubt(CUT_OFF);
    if (verdict !== 'ok' && !this.verdict) this.program.abort(NEVER_ENDED);
    const hasFailure = this.program.report(name, this.found);
    if (verdict === 'FAIL' && lastName && !hasFailure)
      this.found.record(`${name}/(package)`, 'ERROR', cause ? `The ${cause}` : 'It gives no cause');
    this.program = new GoProgram(true);
    this.name = this.verdict = undefined;
    this.hasStarted = false;
  }
}
