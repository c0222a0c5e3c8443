import { sumOf } from '@libs/support/collections';
import { InvalidInput, quote } from '@libs/support/errors';
import { readNumbers } from './numbers';

/** A few bytes of a histogram can stand for millions of samples. */
const MOST_VALUES = 10_000;

/** Each sample of `[value, count]` pairs. Of too many, the means of equal shares are given, which keeps the mean and the shape. */
export function samplesOf(pairs: readonly unknown[], test: string, metric: string): number[] {
  const bins = pairs.map((pair) => {
    const [value, count] = readNumbers(Array.isArray(pair) ? [pair[0], pair[1]] : [], test, metric) as [number, number];
    if (!Number.isSafeInteger(count) || count < 0)
      throw new InvalidInput(`the histogram of ${quote(test)} has a count of ${count}`);
    return { value, count };
  });
  const total = sumOf(bins, ({ count }) => count);
  if (total <= MOST_VALUES) return bins.flatMap(({ value, count }) => Array<number>(count).fill(value));
  const means = Array<number>(MOST_VALUES).fill(0);
  let before = 0;
  for (const { value, count } of bins.sort((a, b) => a.value - b.value)) {
    const [from, to] = [(before / total) * MOST_VALUES, Math.min((before += count) / total, 1) * MOST_VALUES];
    for (let at = Math.floor(from); at < to; at++) means[at]! += value * (Math.min(to, at + 1) - Math.max(from, at));
  }
  return means;
}
