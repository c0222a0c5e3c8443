import { flakinessOf } from './flakiness';
import {
  ABSENT,
  isFailure,
  OUTRIGHT,
  PASSED_MARKED,
  PASSED_MARKED_FLAKY,
  type TestHistory,
  UNEXPECTED,
} from './states';

export interface Staleness {
  /** What the test now always does, against its expectation. */
  now: 'passing' | 'failing';
  runs: number;
  sinceUuid: number;
}

const MARKED_PASSES = (1 << PASSED_MARKED) | (1 << PASSED_MARKED_FLAKY);
const UNMARKED_FAILURES = OUTRIGHT & UNEXPECTED;
/** Passes say less of a test that is known to be flaky. */
const TIMES_LONGER_IF_FLAKY = 5;
/** How many flakes its former rate would have given by now. */
const OVERDUE_FLAKES = 5;

export const mayBeStale = (seen: number): boolean => (seen & (MARKED_PASSES | UNMARKED_FAILURES)) !== 0;

/** Undefined unless the test has belied its expectation in at least the last `fewestRuns`. */
export function stalenessOf({ states, uuids }: TestHistory, fewestRuns: number): Staleness | undefined {
  const latest = states.at(-1) ?? ABSENT;
  const now = isFailure(latest) ? 'failing' : 'passing';
  const set = now === 'failing' ? UNMARKED_FAILURES : MARKED_PASSES;
  const start = states.findLastIndex((state) => !(set & (1 << state))) + 1;
  const runs = states.length - start;
  if (runs < fewestRuns * (latest === PASSED_MARKED_FLAKY ? TIMES_LONGER_IF_FLAKY : 1)) return undefined;
  if (now === 'passing') {
    const earlier = flakinessOf({ states: states.subarray(0, start + 1), uuids });
    if (earlier && (runs * earlier.failures) / earlier.runs < OVERDUE_FLAKES) return undefined;
  }
  return { now, runs, sinceUuid: uuids[start]! };
}
