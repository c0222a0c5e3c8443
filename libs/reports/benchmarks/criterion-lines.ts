import type { Benchmarks } from './benchmarks';

const ESTIMATE = /^(.*?\s)?(time|thrpt): +\[\s*\S+ +\S+ +(\S+) +(\S+) +\S+ +\S+\s*\]$/;
const LONGEST_LINE = 1000;

/** Reads Criterion's own lines: `name time: [low estimate high]`, where a long name has the line before to itself. */
export class CriterionLines {
  private previous = '';
  private name = '';

  constructor(private readonly found: Benchmarks) {}

  /** Returns whether the line was a benchmark's result. */
  take(line: string): boolean {
    const [, start = '', kind, value, written] = (line.length < LONGEST_LINE && ESTIMATE.exec(line)) || [];
    const before = this.previous;
    if (line.trim() !== '') this.previous = line.trim();
    // The percentages under `change:` may have a space before their sign.
    if (!kind || line.includes('%]')) return false;
    if (kind === 'time') this.name = start.trim() || before;
    // The micro sign is often garbled on its way through a Windows console.
    const unit = written!.replace(/^[^ -~]+s$/, 'µs');
    const isRate = kind === 'thrpt' && unit.endsWith('/s');
    const metric = kind === 'time' ? 'time' : 'throughput';
    this.found.measure(this.name, { metric, unit, better: isRate ? 'higher' : 'lower' }, [value]);
    return true;
  }
}
