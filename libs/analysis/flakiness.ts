import { sumOf } from '@libs/support/collections';
import { BRIEF, endedStreaks, faded, isChance, lengthOf, runsIn, streaksOf } from './failure-streaks';
import { FAILURES, isUnexpected, OUTRIGHT, RETRIED, type TestHistory } from './states';

export const FLAKY_COMMITS = 500;
const HALF_LIFE = 100;
/** Counted as clean runs, so that two flakes in five runs do not outrank fifty in five hundred. */
const PRIOR_RUNS = 10;
/** A longer streak is a break, whatever came after it. */
const LONGEST_FLAKY_STREAK = 20;

export interface Flakiness {
  /** Flakes in a hundred runs, with recent runs weighing more. */
  score: number;
  flakes: number;
  /** Both leave out the runs in which it was plainly broken. */
  failures: number;
  runs: number;
  firstUuid: number;
  lastUuid: number;
  isMarked: boolean;
}

export const mayFlake = (seen: number): boolean =>
  (seen & RETRIED) !== 0 || ((seen & OUTRIGHT) !== 0 && (seen & ~FAILURES) !== 0);

/** A flake is a pass on a retry, or a streak of failure that looks like chance. Undefined if the test is not flaky. */
export function flakinessOf(history: TestHistory): Flakiness | undefined {
  const { states, uuids } = history;
  const streaks = streaksOf(states, OUTRIGHT);
  const flaky = endedStreaks(history, streaks).filter(isChance);
  const retries = runsIn(states, RETRIED);
  // One streak may be a commit that was reverted, unless that same commit also passed.
  const isProven = flaky.some(({ sign }) => sign === 'passed-again');
  if (retries.length === 0 && flaky.length < 2 && !isProven) return undefined;

  const flakes = [...retries, ...flaky.map(({ end }) => end - 1)].sort((a, b) => a - b);
  const chance = new Set(flaky.filter((streak) => lengthOf(streak) <= LONGEST_FLAKY_STREAK).map(({ start }) => start));
  const broken = sumOf(
    streaks.filter((streak) => lengthOf(streak) > BRIEF && !chance.has(streak.start)),
    lengthOf,
  );
  const weightOfRuns = (1 - 2 ** (-states.length / HALF_LIFE)) / (1 - 2 ** (-1 / HALF_LIFE));
  return {
    score: (100 * faded(flakes, states.length, HALF_LIFE)) / (weightOfRuns + PRIOR_RUNS),
    flakes: flakes.length,
    failures: retries.length + sumOf(streaks, lengthOf) - broken,
    runs: states.length - broken,
    firstUuid: uuids[flakes[0]!]!,
    lastUuid: uuids[flakes.at(-1)!]!,
    isMarked: !isUnexpected(states[flakes.at(-1)!]!),
  };
}
