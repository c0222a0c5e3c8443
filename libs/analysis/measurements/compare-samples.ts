import type { Direction } from '@libs/domain/measurements/measurement';
import { sumOf } from '@libs/support/collections';
import { mean, median, medianInterval, rankTest, relativeChange, relativeScaleOf, upperTail } from './statistics';

export interface SamplePair {
  better: Direction;
  base: readonly number[];
  head: readonly number[];
}

export interface SampleSummary {
  count: number;
  median: number;
  /** 95%, for the median. It takes six values. */
  interval?: [number, number];
}

export interface SampleComparison {
  base: SampleSummary;
  head: SampleSummary;
  /** Of the median, as a share. */
  change: number;
  /** Of Mann and Whitney's test, on both sides. */
  p: number;
  verdict: 'slower' | 'faster' | 'same' | 'needs more runs';
}

/** Of the differences that are reported, no more than this share is expected to be chance. */
const FALSE_DISCOVERIES = 0.05;
/** Sides are the same only once a difference of this share can be ruled out. */
const RESOLUTION = 0.02;
const MOST_PAIRS_COUNTED = 400;

/** `leastChange` is a share, below which a difference does not matter. */
export function compareSamples(pairs: readonly SamplePair[], leastChange = 0): SampleComparison[] {
  const chances = pairs.map(({ base, head }) => chanceOf(base, head));
  // Benjamini and Hochberg's rule.
  const cutOff =
    chances.toSorted((a, b) => a - b).findLast((p, at) => p <= (FALSE_DISCOVERIES * (at + 1)) / pairs.length) ?? -1;
  return pairs.map((pair, at) => {
    const [base, head, p] = [summaryOf(pair.base), summaryOf(pair.head), chances[at]!];
    const change = relativeChange(base.median, head.median);
    const isWorse = change > 0 === (pair.better === 'lower');
    const isDifferent = p <= cutOff && change !== 0 && Math.abs(change) >= leastChange;
    const isSame = largestLikelyChange(pair) <= Math.max(RESOLUTION, leastChange);
    const verdict = isDifferent ? (isWorse ? 'slower' : 'faster') : isSame ? 'same' : 'needs more runs';
    return { base, head, change, p, verdict };
  });
}

/** The mean change for the worse, as a share, of the pairs whose medians are above zero. */
export function geometricMeanChange(pairs: readonly SamplePair[]): number | undefined {
  const ratios = pairs.flatMap(({ better, base, head }) => {
    const [before, after] = [median(base), median(head)];
    return before > 0 && after > 0 ? Math.log(better === 'lower' ? after / before : before / after) : [];
  });
  return ratios.length > 0 ? Math.expm1(mean(ratios)) : undefined;
}

const summaryOf = (values: readonly number[]): SampleSummary => ({
  count: values.length,
  median: median(values),
  interval: medianInterval(values),
});

const isConstant = (values: readonly number[]): boolean =>
  values.length >= 3 && values.every((value) => value === values[0]);

function chanceOf(base: readonly number[], head: readonly number[]): number {
  // A count of bytes or of allocations has no noise to test against.
  if (isConstant(base) && isConstant(head)) return Number(base[0] === head[0]);
  const { superiority, z } = rankTest(base, head);
  const pairs = base.length * head.length;
  if (pairs > MOST_PAIRS_COUNTED) return Math.min(1, 2 * upperTail(Math.abs(z)));
  const counts = ordersByU(base.length, head.length);
  const u = Math.ceil(pairs * Math.min(superiority, 1 - superiority) - 1e-9);
  return Math.min(1, (2 * sumOf(counts.slice(0, u + 1), Number)) / sumOf(counts, Number));
}

/** How many orders of two samples give each U: the coefficients of a Gaussian binomial. */
function ordersByU(n: number, m: number): number[] {
  const counts = Array.from({ length: n * m + 1 }, (_, u) => Number(u === 0));
  for (let step = 1; step <= n; step++) {
    for (let u = n * m; u >= m + step; u--) counts[u]! -= counts[u - m - step]!;
    for (let u = step; u <= n * m; u++) counts[u]! += counts[u - step]!;
  }
  return counts;
}

/** The far end of a 95% interval for the relative difference. */
function largestLikelyChange({ base, head }: SamplePair): number {
  if (Math.min(base.length, head.length) < 5 && !(isConstant(base) && isConstant(head))) return Infinity;
  const scale = relativeScaleOf([...base, ...head]);
  const [a, b] = [base, head].map((side) => {
    const points = side.map(scale);
    const level = median(points);
    // The median distance is two thirds of a standard deviation, and a median varies a quarter more than a mean.
    const deviation = 1.25 * 1.48 * median(points.map((point) => Math.abs(point - level)));
    return { level, variance: deviation ** 2 / (side.length - 2) };
  });
  return Math.abs(b!.level - a!.level) + 2 * Math.sqrt(a!.variance + b!.variance);
}
