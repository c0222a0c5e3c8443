import type { Direction } from '@libs/domain/measurements/measurement';
import type { JsonObject } from '@libs/support/json/values';
import { compareText } from '@libs/support/text-order';
import { asText } from '../json/json-reader';
import { asObject, objectsIn } from '../json/loose-values';
import { type Benchmarks, nameIn } from './benchmarks';
import { samplesOf } from './histogram';
import { iterationsOr } from './numbers';

const MODES = new Map<string, Direction>([
  ['thrpt', 'higher'],
  ['avgt', 'lower'],
  ['sample', 'lower'],
  ['ss', 'lower'],
]);

export const isJmh = (report: unknown): boolean => objectsIn(report).some((result) => 'primaryMetric' in result);

export function readJmh(report: unknown, found: Benchmarks): void {
  for (const result of objectsIn(report)) {
    const name = nameOf(result);
    const mode = nameIn(result.mode, 'mode').toLowerCase();
    const primary = asObject(result.primaryMetric);
    const unit = asText(primary.scoreUnit) ?? '';
    const better = MODES.get(mode);
    found.measure(name, { metric: mode, unit, better }, valuesOf(primary, name, mode));
    for (const [key, given] of Object.entries(asObject(result.secondaryMetrics))) {
      // Before version 1.37, a profiler's names start with a dot.
      const label = key.replace(/^·/, '');
      const secondary = asObject(given);
      const metric = `${mode}:${label}`;
      const ownUnit = asText(secondary.scoreUnit) ?? '';
      const direction = ownUnit === unit ? better : label.startsWith('gc.') ? 'lower' : undefined;
      found.measureExtra(name, { metric, unit: ownUnit, better: direction }, valuesOf(secondary, name, metric));
    }
  }
}

function nameOf({ benchmark, params }: JsonObject): string {
  const parameters = Object.entries(asObject(params))
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, value]) => `${key}=${asText(value) ?? JSON.stringify(value)}`);
  return [nameIn(benchmark, 'benchmark'), ...parameters].join('/');
}

/** The score comes last, since that of `gc.count` is a sum over the iterations. */
function valuesOf({ rawData, rawDataHistogram, score }: JsonObject, name: string, metric: string): unknown[] {
  if (Array.isArray(rawDataHistogram)) return iterationsOr(samplesOf(rawDataHistogram.flat(2), name, metric), score);
  return iterationsOr(Array.isArray(rawData) && rawData.flat(), score);
}
