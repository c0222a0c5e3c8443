import { type Direction, likelyDirection, type Measurement } from '@libs/domain/measurements/measurement';
import { factorBetween } from '@libs/domain/measurements/units';
import { keepWorse } from '../repeats';
import { type BenchmarkResult, type Entry, identityOf, type Reading, type ReportSink } from '../report';

const GUESSED =
  'The file does not say which way is better, so a unit per second was taken as better higher, and any other as better lower (--better says it)';
const OTHER_UNIT = "A metric came again in a unit of another kind, which was added to the metric's name";

/** Gathers the series of a run's files, and how each benchmark went. A repeat adds iterations, and is never a retry. */
export class BenchmarkCollector {
  private readonly series = new Map<string, Measurement>();
  private readonly results = new Map<string, Entry>();

  constructor(
    private readonly warn: ReportSink['warn'],
    private readonly better?: Direction,
  ) {}

  get measurements(): Measurement[] {
    return [...this.series.values()];
  }

  measure(reading: Reading): void {
    const { test, metric, unit, values } = reading;
    const key = identityOf(test, metric);
    const earlier = this.series.get(key);
    if (!earlier)
      return void this.series.set(key, { test, metric, unit, better: this.directionOf(reading), values: [...values] });
    const factor = factorBetween(unit, earlier.unit);
    const converted = values.map((value) => value * (factor ?? NaN));
    if (converted.every(Number.isFinite)) {
      for (const value of converted) earlier.values.push(value);
      return;
    }
    this.warn(OTHER_UNIT, `${test}: ${metric}`);
    this.measure({ ...reading, metric: `${metric} (${unit})` });
  }

  add(result: BenchmarkResult): void {
    const entry = { identity: result.name, ...result };
    const earlier = this.results.get(result.name);
    if (earlier) keepWorse(earlier, entry);
    else this.results.set(result.name, entry);
  }

  /** A test report may have a benchmark too, and then its test takes the worse outcome. Returns the other benchmarks. */
  joinWith(tests: readonly Entry[]): Entry[] {
    for (const test of this.results.size > 0 ? tests : []) {
      const result = this.results.get(test.name);
      if (result) keepWorse(test, result);
      this.results.delete(test.name);
    }
    return [...this.results.values()];
  }

  private directionOf({ test, metric, unit, better = this.better }: Reading): Direction {
    if (!better) this.warn(GUESSED, `${test}: ${metric}`);
    return better ?? likelyDirection(unit || metric);
  }
}
