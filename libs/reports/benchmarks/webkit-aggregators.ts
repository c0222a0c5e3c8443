import { sumOf } from '@libs/support/collections';
import { quote } from '@libs/support/errors';
import { PerfError } from './perf-error';

/** A metric's values: a list of iterations for each process. */
export type Groups = number[][];

const AGGREGATORS = new Map<unknown, (values: number[]) => number>([
  ['Arithmetic', (values) => sumOf(values, Number) / values.length],
  // By logarithms, since the product of many overflows.
  ['Geometric', (values) => Math.exp(sumOf(values, Math.log) / values.length)],
  ['Harmonic', (values) => values.length / sumOf(values, (value) => 1 / value)],
  ['Total', (values) => sumOf(values, Number)],
]);

export function readAggregator(name: unknown): string {
  if (AGGREGATORS.has(name)) return name as string;
  throw new PerfError('AggregatorNotFound', `${quote(name)} is none of ${[...AGGREGATORS.keys()].join(', ')}`);
}

/** One value for each iteration, from that iteration of each child. `subject` names the series in a refusal. */
export function aggregate(aggregator: string, children: readonly Groups[], subject: string): Groups {
  const [first = []] = children;
  if (children.some((groups) => groups.length !== first.length))
    throw new PerfError('IterationGroupCountIsInconsistent', `the subtests of ${subject} differ in their groups`);
  if (children.some((groups) => groups.some((group, at) => group.length !== first[at]!.length)))
    throw new PerfError('IterationGroupSizeIsInconsistent', `the subtests of ${subject} differ in their iterations`);
  const combine = AGGREGATORS.get(aggregator)!;
  return first.map((group, at) => group.map((_, turn) => combine(children.map((groups) => groups[at]![turn]!))));
}
