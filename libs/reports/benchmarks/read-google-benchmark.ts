import { groupedBy } from '@libs/support/collections';
import type { JsonObject } from '@libs/support/json/values';
import { asText } from '../json/json-reader';
import { asObject, objectsIn } from '../json/loose-values';
import { type Benchmarks, type Metric, nameIn } from './benchmarks';

/** Any other key of a row is a counter. */
const ROW_KEYS = new Set(
  (
    'name run_name run_type family_index per_family_instance_index repetitions repetition_index threads iterations ' +
    'aggregate_name aggregate_unit real_time cpu_time time_unit label error_occurred error_message skipped skip_message'
  ).split(' '),
);
const COUNTERS = new Map<string, Omit<Metric, 'metric'>>([
  ['bytes_per_second', { unit: 'B/s', better: 'higher' }],
  ['items_per_second', { unit: 'items/s', better: 'higher' }],
  ['allocs_per_iter', { unit: '', better: 'lower' }],
  ['max_bytes_used', { unit: 'B', better: 'lower' }],
  ['total_allocated_bytes', { unit: 'B', better: 'lower' }],
  ['net_heap_growth', { unit: 'B', better: 'lower' }],
]);
const AGGREGATE_NAME = /^(.+)_(mean|median|stddev|cv|BigO|RMS)$/;

export const isGoogleBenchmark = (report: unknown): boolean =>
  objectsIn(asObject(report).benchmarks).some((row) => 'real_time' in row) ||
  (Array.isArray(asObject(report).benchmarks) && 'num_cpus' in asObject(asObject(report).context));

export function readGoogleBenchmark(report: unknown, found: Benchmarks): void {
  const rows = objectsIn(asObject(report).benchmarks).map((row) => ({ row, ...placeOf(row) }));
  for (const group of groupedBy(rows, ({ name }) => name)) {
    const iterations = group.filter(({ aggregate }) => aggregate === undefined);
    const taken = iterations.length > 0 ? iterations : group.filter(({ aggregate }) => aggregate === 'mean');
    for (const { name, row } of taken) readRow(name, row, found);
  }
}

/** Before version 1.5, only the end of its name tells an aggregate. */
function placeOf(row: JsonObject): { name: string; aggregate?: string } {
  const name = nameIn(row.run_name ?? row.name, 'name');
  if (row.run_type === 'iteration') return { name };
  if (row.run_name !== undefined) return { name, aggregate: asText(row.aggregate_name) };
  const [, base = name, aggregate] = AGGREGATE_NAME.exec(name) ?? [];
  return { name: base, aggregate };
}

function readRow(name: string, row: JsonObject, found: Benchmarks): void {
  if (row.error_occurred) return found.record(name, 'FAIL', asText(row.error_message));
  if (row.skipped) return found.record(name, 'SKIP');
  const unit = asText(row.time_unit) ?? 'ns';
  found.measure(name, { metric: 'real_time', unit, better: 'lower' }, [row.real_time]);
  if ('cpu_time' in row) found.measure(name, { metric: 'cpu_time', unit, better: 'lower' }, [row.cpu_time]);
  for (const [metric, value] of Object.entries(row)) {
    if (!ROW_KEYS.has(metric)) found.measureExtra(name, { metric, unit: '', ...COUNTERS.get(metric) }, [value]);
  }
}
