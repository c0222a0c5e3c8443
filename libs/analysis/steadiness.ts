import { streaksOf } from './failure-streaks';
import { FAILURES } from './states';

const PASSES = { fewest: 20, most: 200 };

export interface Steadiness {
  /** In a row, up to the latest run. A pass on a retry is none. */
  passes: number;
  /** So many show that it no longer fails as it did. */
  needed: number;
}

/** A test that still failed once in n runs would pass 3n in a row only one time in twenty. */
export function steadinessOf(states: Uint8Array): Steadiness {
  const streaks = streaksOf(states, FAILURES);
  const [first, last] = [streaks[0], streaks.at(-1)];
  const runsBetween = streaks.length > 1 ? (last!.start - first!.start) / (streaks.length - 1) : 0;
  return {
    passes: states.length - (last?.end ?? 0),
    needed: Math.min(PASSES.most, Math.max(PASSES.fewest, Math.ceil(3 * runsBetween))),
  };
}

/** Of a test's configurations, the one that has the furthest to go. One in which it never failed counts only if all are so. */
export function leastSteady(histories: readonly Uint8Array[]): Steadiness | undefined {
  const all = histories.map((states) => ({ ...steadinessOf(states), runs: states.length }));
  const failed = all
    .filter(({ passes, runs }) => passes < runs)
    .sort((a, b) => a.passes - a.needed - (b.passes - b.needed));
  const [least] = failed.length > 0 ? failed : all.sort((a, b) => b.passes - a.passes);
  return least && { passes: least.passes, needed: least.needed };
}
