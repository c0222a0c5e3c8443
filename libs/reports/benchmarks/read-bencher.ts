import { isObject } from '@libs/support/json/values';
import { asObject } from '../json/loose-values';
import type { Benchmarks, Metric } from './benchmarks';
import { asNumber } from './numbers';

/** Those that Bencher has built in. The file gives no unit or direction for any. */
const MEASURES = new Map<string, Omit<Metric, 'metric'>>([
  ['latency', { unit: 'ns', better: 'lower' }],
  ['throughput', { unit: 'ops/s', better: 'higher' }],
  ['build-time', { unit: 's', better: 'lower' }],
  ['file-size', { unit: 'B', better: 'lower' }],
]);

/** The format has no key of its own, so the whole file must have its shape. Design tokens have it too, but with text. */
export function isBencher(report: unknown): boolean {
  const benchmarks = Object.values(asObject(report));
  const measures = benchmarks.flatMap((benchmark) => Object.entries(asObject(benchmark)));
  return (
    benchmarks.every(isObject) &&
    measures.every(([, figures]) => isObject(figures) && 'value' in figures && Object.keys(figures).every(isFigure)) &&
    measures.some(([name, figures]) => MEASURES.has(name) || asNumber(asObject(figures).value) !== undefined)
  );
}

const isFigure = (key: string): boolean => /^(value|(lower|upper)_(value|bound))$/.test(key);

export function readBencher(report: unknown, found: Benchmarks): void {
  for (const [name, measures] of Object.entries(asObject(report))) {
    for (const [metric, figures] of Object.entries(asObject(measures))) {
      found.measure(name, { metric, unit: '', ...MEASURES.get(metric.toLowerCase()) }, [asObject(figures).value]);
    }
  }
}
