import { NEVER_ENDED } from '../lines/event-reader';
import type { Attempt } from '../report';
import type { Benchmarks } from './benchmarks';
import { GoProgram } from './go-program';

/** The benchmarks of one package in `go test -json`. Their figures are only in its output, where a line may span events. */
export class GoBenchEvents {
  private readonly program = new GoProgram(false);
  private held = '';

  /** `test` is empty for the package's own events, which have the figures of all runs but the first. */
  take(test: string, output: string, end?: Attempt): void {
    const lines = output.split('\n');
    lines[0] = this.held + lines[0]!;
    this.held = lines.pop()!;
    for (const line of lines) this.program.take(line);
    if (test && end) this.program.take(`--- ${end}: ${test}`);
  }

  /** Returns whether a benchmark failed. `end` is the package's. */
  report(packageName: string, end: Attempt | undefined, found: Benchmarks): boolean {
    if (end === undefined || end === 'FAIL') this.program.abort(NEVER_ENDED);
    return this.program.report(packageName, found);
  }
}
