import {
  type EndedStreak,
  endedStreaks,
  faded,
  isChance,
  lengthOf,
  runsIn,
  type StreakSign,
  streaksOf,
} from '../failure-streaks';
import { FAILURES, isFailure, kindOfState, OUTRIGHT, PASSED, RETRIED, statesWhere, type TestHistory } from '../states';

/** How many commits of a configuration a verdict looks back over. */
export const VERDICT_COMMITS = 300;
const HALF_LIFE = 150;

/** How a test failed in one run. */
export interface FailureDetails {
  message?: string;
  file?: string;
  /** How many of its tries failed. */
  attempts: number;
}

/** A failure that looks like chance. `attempts` counts the failed tries of all its runs. */
export interface Flake extends FailureDetails {
  /** `passed-again` is proof: the same code passed, on a retry or a re-run. */
  sign: StreakSign;
  /** Unless it was in the history itself. */
  branch?: string;
}

export interface DetailedHistory extends TestHistory {
  /** For the latest runs in which it failed, by their index, if the question has anything to compare with them. */
  details?: ReadonlyMap<number, FailureDetails>;
}

/** What a test's history says of one kind of failure. */
export interface TestRecord {
  runs: number;
  /** Of any kind, passed on a retry or not. */
  failures: number;
  hasFailedThisWay: boolean;
  /** How many of the latest runs failed outright, and the first of them. */
  streak: number;
  streakSince?: number;
  /** The most severe kind of failure in that streak. */
  streakKind: number;
  streakDetails: FailureDetails[];
  /** 0 if it failed in the latest run, and Infinity if in none. */
  sinceFailure: number;
  sinceOutright: number;
  lastFailure?: number;
  /** Of this kind: streaks that look like chance, and passes on a retry. */
  flakes: Flake[];
  /** Of those, the streaks whose commit passed on a re-run. */
  passedReruns: number;
  fadedStreaks: number;
  fadedRetries: number;
  recentStreaks: number;
  /** Why the last streak that was no chance is taken for a break. */
  lastBreak?: StreakSign;
  /** Its expectation allows some other failure. */
  isMarked: boolean;
}

export const RECENT_RUNS = 30;

export function recordOf(history: DetailedHistory, kind: number): TestRecord {
  const { states, uuids, details } = history;
  const runs = states.length;
  const thisWay = statesWhere((state) => kindOfState(state) === kind);
  const failures = runsIn(states, FAILURES);
  const streaks = streaksOf(states, OUTRIGHT);
  const ongoing = streaks.at(-1)?.end === runs ? streaks.at(-1) : undefined;
  const ended = endedStreaks(history, streaks).filter(({ start, end }) =>
    states.subarray(start, end).some((state) => kindOfState(state) === kind),
  );
  const chance = ended.filter(isChance);
  const streakEnds = chance.map(({ end }) => end - 1);
  const retries = runsIn(states, RETRIED & thisWay);
  return {
    runs,
    failures: failures.length,
    hasFailedThisWay: failures.some((run) => kindOfState(states[run]!) === kind),
    streak: ongoing ? lengthOf(ongoing) : 0,
    streakSince: ongoing && uuids[ongoing.start],
    streakKind: states
      .subarray(ongoing?.start ?? runs)
      .reduce((worst, state) => Math.max(worst, kindOfState(state)), 0),
    streakDetails: [...(details ?? [])].flatMap(([run, own]) => (run >= (ongoing?.start ?? runs) ? own : [])),
    sinceFailure: runs - 1 - (failures.at(-1) ?? -Infinity),
    sinceOutright: runs - (streaks.at(-1)?.end ?? -Infinity),
    lastFailure: uuids[failures.at(-1) ?? -1],
    flakes: [...chance, ...retries.map((run): EndedStreak => ({ start: run, end: run + 1, sign: 'passed-again' }))].map(
      (streak) => flakeOf(history, streak),
    ),
    passedReruns: chance.filter(({ sign }) => sign === 'passed-again').length,
    fadedStreaks: faded(streakEnds, runs, HALF_LIFE),
    fadedRetries: faded(retries, runs, HALF_LIFE),
    recentStreaks: streakEnds.filter((run) => run >= runs - RECENT_RUNS).length,
    lastBreak: ended.findLast((streak) => !isChance(streak))?.sign,
    isMarked: (states.findLast((state) => !isFailure(state)) ?? PASSED) !== PASSED,
  };
}

function flakeOf({ uuids, details }: DetailedHistory, { start, end, sign }: EndedStreak): Flake {
  let attempts = 0;
  for (let run = end - 1; run >= start && uuids[run] === uuids[end - 1]; run--)
    attempts += details?.get(run)?.attempts ?? 1;
  return { message: details?.get(end - 1)?.message, attempts, sign };
}
