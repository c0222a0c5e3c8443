export type Sample = ArrayLike<number>;

export const sorted = (values: Sample): Float64Array => Float64Array.from(values).sort();

/** Of sorted values, between the two nearest. */
export function quantile(ordered: Sample, share: number): number {
  const place = share * (ordered.length - 1);
  const below = ordered[Math.floor(place)]!;
  return below + (place % 1) * (ordered[Math.ceil(place)]! - below);
}

/** What sorting would put at `place`, by Hoare's selection, which is several times quicker. It reorders the values. */
export function nthLowest(values: Float64Array, place: number): number {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[place]!;
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i]! < pivot) i++;
      while (values[j]! > pivot) j--;
      if (i > j) break;
      const left = values[i]!;
      values[i++] = values[j]!;
      values[j--] = left;
    }
    if (j < place) low = i;
    if (i > place) high = j;
  }
  return values[place]!;
}

export const median = (values: Sample): number => (values.length === 1 ? values[0]! : quantile(sorted(values), 0.5));

export function mean(values: Sample): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at]!;
  return sum / values.length;
}

export interface RankTest {
  /** The chance that a value of the second sample is above one of the first. Ties count half. */
  superiority: number;
  /** In standard deviations from chance. */
  z: number;
}

/** Mann and Whitney's U test, by the normal approximation with the correction for ties. */
export function rankTest(first: Sample, second: Sample): RankTest {
  const [a, b] = [sorted(first), sorted(second)];
  let [i, j, u, ties] = [0, 0, 0, 0];
  while (i < a.length || j < b.length) {
    const [value, belowInA, belowInB] = [Math.min(a[i] ?? Infinity, b[j] ?? Infinity), i, j];
    while (a[i] === value) i++;
    while (b[j] === value) j++;
    u += ((j - belowInB) * (belowInA + i)) / 2;
    const equal = i - belowInA + j - belowInB;
    ties += equal ** 3 - equal;
  }
  const [pairs, count] = [a.length * b.length, a.length + b.length];
  const variance = (pairs / 12) * (count + 1 - ties / (count * (count - 1)));
  return { superiority: u / pairs, z: variance > 0 ? (u - pairs / 2) / Math.sqrt(variance) : 0 };
}

/** Student's t test of two means that differ, as the z that is as unlikely, by Wallace's approximation. */
export function studentTest(first: readonly number[], second: readonly number[]): number {
  const [a, b] = [first, second].map((side) => {
    const level = mean(side);
    return { level, squares: side.reduce((sum, value) => sum + (value - level) ** 2, 0) };
  });
  const freedom = first.length + second.length - 2;
  const between = (b!.level - a!.level) ** 2 / (1 / first.length + 1 / second.length);
  return (Math.sqrt(freedom * Math.log1p(between / (a!.squares + b!.squares))) * (8 * freedom + 1)) / (8 * freedom + 3);
}

/** The chance that a standard normal value is above `z`, to about a thousandth of itself. */
export function upperTail(z: number): number {
  if (z < 0) return 1 - upperTail(-z);
  // Börjesson and Sundberg's approximation of Mills's ratio, which also holds far out.
  return Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI) / (0.661 * z + 0.339 * Math.sqrt(z * z + 5.51));
}

/** A 95% interval for the median, from the order of the values alone. Fewer than six give none. */
export function medianInterval(values: Sample): [low: number, high: number] | undefined {
  const ordered = sorted(values);
  const count = ordered.length;
  let [outside, logChance, below] = [-1, -count * Math.LN2, 0];
  while ((below += Math.exp(logChance)) <= 0.025) logChance += Math.log((count - ++outside) / (outside + 1));
  return outside < 0 ? undefined : [ordered[outside]!, ordered[count - 1 - outside]!];
}

/** By how much of `before` it has moved. From zero, any move counts as 100%. */
export function relativeChange(before: number, after: number): number {
  return before === 0 ? Math.sign(after) : (after - before) / Math.abs(before);
}

/** On a scale on which a difference is a relative one: logarithms, or where some value has none, shares of the mean size. */
export function relativeScaleOf(values: Sample): (value: number) => number {
  let [isPositive, size] = [true, 0];
  for (let at = 0; at < values.length; at++) {
    isPositive &&= values[at]! > 0;
    size += Math.abs(values[at]!) / values.length;
  }
  return isPositive ? Math.log : (value): number => value / (size || 1);
}
