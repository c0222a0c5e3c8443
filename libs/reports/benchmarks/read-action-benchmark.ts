import { asText } from '../json/json-reader';
import { objectsIn } from '../json/loose-values';
import { type Benchmarks, nameIn } from './benchmarks';

export const isActionBenchmark = (report: unknown): boolean =>
  objectsIn(report).some((row) => 'name' in row && 'unit' in row && 'value' in row);

/** The metric is not named after the unit, so that a change of unit keeps the series. */
export function readActionBenchmark(report: unknown, found: Benchmarks): void {
  for (const { name, unit, value } of objectsIn(report)) {
    found.measure(nameIn(name, 'name'), { metric: 'value', unit: asText(unit) ?? '' }, [value]);
  }
}
