import { MultiBar, Presets, type SingleBar } from 'cli-progress';
import { printable, printProblem } from './terminal';

const STEPS = 1000;

/** A bar on standard error, shown only on a terminal. */
export class ProgressBar {
  private readonly shown?: { bars: MultiBar; bar: SingleBar };

  constructor() {
    if (!process.stderr.isTTY) return;
    const format = '{bar} {label}';
    // With line wrap left alone, an interrupt has no terminal state to restore.
    const bars = new MultiBar({ format, clearOnComplete: true, linewrap: true, barsize: 30 }, Presets.rect);
    this.shown = { bars, bar: bars.create(STEPS, 0, { label: '' }) };
  }

  get isShown(): boolean {
    return this.shown !== undefined;
  }

  show(fraction: number, label: string): void {
    this.shown?.bar.update(Math.min(fraction, 1) * STEPS, { label });
  }

  /** For work that leaves the bar's own timer no turn. */
  showNow(fraction: number, label: string): void {
    this.show(fraction, label);
    this.shown?.bars.update();
  }

  /** Prints a line above the bar. */
  report(problem: string): void {
    if (!this.shown) return printProblem(problem);
    this.shown.bars.log(`${printable(problem)}\n`);
    this.shown.bars.update();
  }

  stop(): void {
    this.shown?.bars.stop();
  }
}
