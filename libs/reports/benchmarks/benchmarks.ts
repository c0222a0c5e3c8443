import type { Direction } from '@libs/domain/measurements/measurement';
import { InvalidInput } from '@libs/support/errors';
import { Findings } from '../findings';
import type { Attempt, ReportSink } from '../report';
import { stableName } from '../test-names';
import { describeFailure } from '../text';
import { asNumber, readNumbers } from './numbers';

export interface Metric {
  metric: string;
  unit: string;
  /** Absent where the format does not tell. */
  better?: Direction;
}

/** Takes what a benchmark's reader finds to the sink. */
export class Benchmarks {
  failures = 0;

  constructor(private readonly sink: ReportSink) {}

  /** A benchmark that has values has passed, unless it also fails. */
  measure(name: string, { metric, unit, better }: Metric, values: readonly unknown[]): void {
    const test = stableName(name);
    this.sink.measure({
      test,
      metric: stableName(metric),
      unit: unit.trim() && stableName(unit.trim()),
      better,
      values: readNumbers(values, test, metric),
    });
    this.record(name, 'PASS');
  }

  /** For a counter or a profiler's figure, which may well be 0/0. That must not lose the timings. */
  measureExtra(name: string, metric: Metric, values: readonly unknown[]): void {
    const numbers = values.flatMap((value) => asNumber(value) ?? []);
    if (numbers.length > 0) this.measure(name, metric, numbers);
    if (numbers.length < values.length)
      this.warn('A value of a secondary metric is no number, and was left out', `${name}: ${metric.metric}`);
  }

  record(name: string, attempt: Attempt, headline?: string, log?: string): void {
    if (attempt !== 'PASS' && attempt !== 'SKIP') this.failures++;
    this.sink.addBenchmark({ name: stableName(name), attempts: [attempt], ...describeFailure(headline, log) });
  }

  warn(text: string, example?: string): void {
    this.sink.warn(text, example);
  }

  doubt(text: string, cause?: string): void {
    new Findings(this.sink).doubt(text, cause);
  }
}

export function nameIn(value: unknown, key: string): string {
  if (typeof value !== 'string' || value.trim() === '') throw new InvalidInput(`a benchmark has no "${key}"`);
  return value.trim();
}
