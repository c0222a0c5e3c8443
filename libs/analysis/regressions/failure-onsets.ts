import { BRIEF, endedStreaks, isChance, lengthOf, signOf, type Streak, streaksOf } from '../failure-streaks';
import {
  FAILURES,
  isFailure,
  isOutright,
  isUnexpected,
  kindOfState,
  KINDS,
  OUTRIGHT,
  RETRIED,
  statesWhere,
  type TestHistory,
  UNEXPECTED,
} from '../states';
import { FailureCounts, segmentsOf } from './segments';

/** The culprit is after `good`, and at or before `bad`. Both are uuids of tested commits. */
export interface CulpritRange {
  good: number;
  bad: number;
}

/** The start of a lasting rise in how often one test fails in one configuration. */
export interface Onset extends CulpritRange {
  kind: 'failing' | 'flaky';
  /** The single likeliest gap between runs. */
  likeliest: CulpritRange;
  /** The first commit that was tested after it had ended. */
  fixedAt?: number;
  /** Its latest failure was expected. */
  isMarked: boolean;
  /** The test failed from its first run on. */
  wasAdded?: boolean;
  /** Its first bad commit had passed until then, so it began with no change in the code. */
  isUnchanged?: boolean;
}

export const overlap = (a: CulpritRange, b: CulpritRange): boolean => a.good < b.bad && b.good < a.bad;

const FAILING_RATE = 0.85;
/** A mere shift in a rate turns up by chance far more easily than a break does. */
const GAIN_FOR_FLAKY = 13;
/** The chance that the range leaves out, at each end. */
const TAIL = 0.001;

const CRASHES = statesWhere((state) => isOutright(state) && kindOfState(state) === KINDS.crash);

/** Whether a test that has been in these states can have an onset at all. */
export function mayHaveOnset(seen: number): boolean {
  return (seen & UNEXPECTED) !== 0;
}

/**
 * A test can get worse in three ways: it starts to fail, to need retries, or to crash where it only failed.
 * `addedAfter` is the last commit that was tested without it, if it came later than the first.
 */
export function onsetsOf(history: TestHistory, seen: number, addedAfter?: number): Onset[] {
  const onsets = risesIn(history, OUTRIGHT);
  const others = [
    ...shortBreaksOf(history),
    ...(addedAfter === undefined ? [] : failingFromTheStart(history, addedAfter)),
    ...(seen & RETRIED ? risesIn(history, FAILURES).map((onset): Onset => ({ ...onset, kind: 'flaky' })) : []),
    ...(seen & CRASHES && seen & OUTRIGHT & ~CRASHES ? risesIn(history, CRASHES) : []),
  ];
  for (const other of others) if (!onsets.some((onset) => overlap(onset, other))) onsets.push(other);
  return onsets;
}

function breakAfter({ states, uuids }: TestHistory, good: number, { start, end }: Streak): Onset[] {
  if (!states.subarray(start, end).some(isUnexpected)) return [];
  const range = { good, bad: uuids[start]! };
  return [
    { kind: 'failing', ...range, likeliest: range, fixedAt: uuids[end], isMarked: !isUnexpected(states[end - 1]!) },
  ];
}

/** Too few runs for the odds to show. In a test that does not flake, a failure that came twice is a break all the same. */
function shortBreaksOf(history: TestHistory): Onset[] {
  const { states, uuids } = history;
  const streaks = streaksOf(states, OUTRIGHT);
  const ended = endedStreaks(history, streaks);
  if (ended.some(isChance) || states.some((state) => RETRIED & (1 << state))) return [];
  const isShown = (streak: Streak): boolean =>
    streak.end < states.length ? lengthOf(streak) <= BRIEF : signOf(history, streak) === 'other-jobs';
  return streaks.flatMap((streak) =>
    streak.start > 0 && isShown(streak) ? breakAfter(history, uuids[streak.start - 1]!, streak) : [],
  );
}

function failingFromTheStart(history: TestHistory, addedAfter: number): Onset[] {
  const [first] = streaksOf(history.states, OUTRIGHT);
  // A flaky test's first run can fail by chance, and so can the second.
  if (first?.start !== 0 || lengthOf(first) < (first.end === history.states.length ? 2 : BRIEF)) return [];
  return breakAfter(history, addedAfter, first).map((onset) => ({ ...onset, wasAdded: true }));
}

function risesIn({ states, uuids }: TestHistory, set: number): Onset[] {
  const streaks = streaksOf(states, set);
  // Most tests that fail at all do so once or twice, by chance.
  if (streaks.length <= 2 && streaks.every((streak) => lengthOf(streak) === 1)) return [];
  const counts = new FailureCounts(streaks, states.length);
  const segments = segmentsOf(counts);
  if (segments.length === 1) return [];
  return segments.flatMap((after, at): Onset[] => {
    const before = segments[at - 1];
    if (!before) return [];
    const [was, is] = [counts.rate(before), counts.rate(after)];
    const kind = is >= FAILING_RATE ? 'failing' : 'flaky';
    if (is <= was || was >= FAILING_RATE) return [];
    if (kind === 'flaky' && counts.gain(before.start, after.start, after.end) < GAIN_FOR_FLAKY) return [];
    const failures = states.subarray(after.start, after.end).filter((state) => set & (1 << state));
    // What was expected from the start has been done on purpose.
    if (!failures.some(isUnexpected)) return [];
    const likeliest = gapAt(uuids, after.start);
    if (!likeliest) return [];
    const { first, last } = plausibleCuts(counts, uuids, before.start, after.start, after.end);
    const fix = segments.slice(at + 1).find((later) => counts.rate(later) <= was + (is - was) / 4);
    return [
      {
        kind,
        good: gapAt(uuids, first)?.good ?? uuids[0]!,
        bad: uuids[last]!,
        likeliest,
        fixedAt: fix && uuids[fix.start],
        isMarked: !isUnexpected(states.findLast(isFailure)!),
        isUnchanged: kind === 'failing' && was === 0 && uuids[after.start - 1] === uuids[after.start],
      },
    ];
  });
}

/** From the commit before a run's own. Undefined for runs of the first commit. */
function gapAt(uuids: readonly number[], run: number): CulpritRange | undefined {
  let earlier = run;
  while (uuids[earlier] === uuids[run]) earlier--;
  return earlier < 0 ? undefined : { good: uuids[earlier]!, bad: uuids[run]! };
}

/** Weighs every place for the cut by its likelihood, and by the time in which a commit could have landed there. */
function plausibleCuts(
  counts: FailureCounts,
  uuids: readonly number[],
  start: number,
  best: number,
  end: number,
): { first: number; last: number } {
  // A steady test that breaks has done so by its first failure, and one that then always fails was healthy at its last pass.
  const isBreak = counts.rate({ start: best, end }) >= FAILING_RATE;
  const latest = isBreak && counts.failures(start, best) === 0 ? best : end - 1;
  const earliest = counts.failures(best, end) === end - best ? best : start + 1;
  const top = counts.gain(start, best, end);
  const weights = Array.from({ length: latest - earliest + 1 }, (_, at) => {
    const cut = earliest + at;
    return Math.exp(counts.gain(start, cut, end) - top) * (uuids[cut]! - uuids[cut - 1]! + 1);
  });
  const tail = TAIL * weights.reduce((sum, weight) => sum + weight, 0);
  let [first, last] = [earliest, latest];
  for (let sum = 0; first < best && (sum += weights[first - earliest]!) <= tail;) first++;
  for (let sum = 0; last > best && (sum += weights[last - earliest]!) <= tail;) last--;
  return { first, last };
}
