import { faded, flakySpells, lengthOf, runsIn, spellsOf } from '../spells';
import { FAILURES, isFailure, kindOfState, OUTRIGHT, PASSED, RETRIED, statesWhere, type TestHistory } from '../states';

/** How many commits of a configuration a verdict looks back over. */
export const VERDICT_COMMITS = 300;
const HALF_LIFE = 150;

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
  /** 0 if it failed in the latest run, and Infinity if in none. */
  sinceFailure: number;
  sinceOutright: number;
  lastFailure?: number;
  /** Of this kind: spells that look like chance, and passes on a retry. */
  flakes: number;
  fadedSpells: number;
  fadedRetries: number;
  recentSpells: number;
  /** Its expectation allows some other failure. */
  isMarked: boolean;
}

export const RECENT_RUNS = 30;

export function recordOf({ states, uuids }: TestHistory, kind: number): TestRecord {
  const runs = states.length;
  const thisWay = statesWhere((state) => kindOfState(state) === kind);
  const failures = runsIn(states, FAILURES);
  const spells = spellsOf(states, OUTRIGHT);
  const ongoing = spells.at(-1)?.end === runs ? spells.at(-1) : undefined;
  const spellEnds = flakySpells(spells, runs)
    .filter(({ start, end }) => states.subarray(start, end).some((state) => kindOfState(state) === kind))
    .map(({ end }) => end - 1);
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
    sinceFailure: runs - 1 - (failures.at(-1) ?? -Infinity),
    sinceOutright: runs - (spells.at(-1)?.end ?? -Infinity),
    lastFailure: uuids[failures.at(-1) ?? -1],
    flakes: spellEnds.length + retries.length,
    fadedSpells: faded(spellEnds, runs, HALF_LIFE),
    fadedRetries: faded(retries, runs, HALF_LIFE),
    recentSpells: spellEnds.filter((run) => run >= runs - RECENT_RUNS).length,
    isMarked: (states.findLast((state) => !isFailure(state)) ?? PASSED) !== PASSED,
  };
}
