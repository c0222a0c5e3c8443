import { OUTRIGHT, RETRIED, type TestHistory } from './states';

/** Consecutive runs, from `start` up to but not including `end`. */
export interface Streak {
  start: number;
  end: number;
}

export const lengthOf = ({ start, end }: Streak): number => end - start;

/** The unbroken stretches of runs whose state is in a set. */
export function streaksOf(states: Uint8Array, set: number): Streak[] {
  const streaks: Streak[] = [];
  // As a small integer, which a typed array's own length is not to V8.
  const runs = states.length | 0;
  for (let run = 0; run < runs; run++) {
    while (run < runs && !(set & (1 << states[run]!))) run++;
    if (run === runs) break;
    const start = run;
    while (run < runs && set & (1 << states[run]!)) run++;
    streaks.push({ start, end: run });
  }
  return streaks;
}

/** A test that comes back within this many runs was seldom fixed by anyone. */
export const BRIEF = 3;

/** Why a streak of outright failure that has ended is taken for chance, or for a break. */
export const STREAK_SIGNS = {
  'passed-again': 'chance',
  lone: 'chance',
  'among-flakes': 'chance',
  'failed-again': 'break',
  'other-jobs': 'break',
  reverted: 'break',
  lasted: 'break',
} as const;
export type StreakSign = keyof typeof STREAK_SIGNS;

export type EndedStreak = Streak & { sign: StreakSign };

export const isChance = ({ sign }: EndedStreak): boolean => STREAK_SIGNS[sign] === 'chance';

/** What a brief streak shows by itself, if anything. */
export function signOf({ uuids, breakSigns }: TestHistory, { start, end }: Streak): StreakSign | undefined {
  if (end - start > BRIEF) return undefined;
  if (uuids[end] === uuids[end - 1] || uuids[start - 1] === uuids[start]) return 'passed-again';
  const hasRerun = new Set(uuids.slice(start, end)).size < end - start;
  return breakSigns?.get(uuids[start]!) ?? (hasRerun ? 'failed-again' : end - start === 1 ? 'lone' : undefined);
}

/** One that spans commits is chance only if the test has plainer flakes, or was soon failing again. */
export function endedStreaks(
  history: TestHistory,
  streaks: readonly Streak[] = streaksOf(history.states, OUTRIGHT),
): EndedStreak[] {
  const ended = streaks.filter(({ end }) => end < history.states.length);
  const signs = ended.map((streak) => signOf(history, streak));
  const hasFlakes =
    signs.some((sign) => sign && STREAK_SIGNS[sign] === 'chance') ||
    history.states.some((state) => RETRIED & (1 << state));
  return ended.map((streak, at) => {
    const isBackSoon = (streaks[at + 1]?.start ?? Infinity) - streak.end <= BRIEF;
    return {
      ...streak,
      sign: signs[at] ?? (isBackSoon || (hasFlakes && lengthOf(streak) <= BRIEF) ? 'among-flakes' : 'lasted'),
    };
  });
}

/** Events add up to less as they recede: by half for each `halfLife` runs before the end of the history. */
export function faded(eventRuns: readonly number[], runs: number, halfLife: number): number {
  return eventRuns.reduce((sum, run) => sum + 2 ** ((run + 1 - runs) / halfLife), 0);
}

export function runsIn(states: Uint8Array, set: number): number[] {
  const runs: number[] = [];
  for (let run = 0, end = states.length | 0; run < end; run++) if (set & (1 << states[run]!)) runs.push(run);
  return runs;
}
