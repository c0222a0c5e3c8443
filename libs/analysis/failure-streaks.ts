import { OUTRIGHT, RETRIED, type TestHistory } from './states';

/** Consecutive runs, from `start` up to but not including `end`. */
export interface Spell {
  start: number;
  end: number;
}

export const lengthOf = ({ start, end }: Spell): number => end - start;

/** The unbroken stretches of runs whose state is in a set. */
export function spellsOf(states: Uint8Array, set: number): Spell[] {
  const spells: Spell[] = [];
  // As a small integer, which a typed array's own length is not to V8.
  const runs = states.length | 0;
  for (let run = 0; run < runs; run++) {
    while (run < runs && !(set & (1 << states[run]!))) run++;
    if (run === runs) break;
    const start = run;
    while (run < runs && set & (1 << states[run]!)) run++;
    spells.push({ start, end: run });
  }
  return spells;
}

/** A test that comes back within this many runs was seldom fixed by anyone. */
export const BRIEF = 3;

/** Why a spell of outright failure that has ended is taken for chance, or for a break. */
export const SPELL_SIGNS = {
  'passed-again': 'chance',
  lone: 'chance',
  'among-flakes': 'chance',
  'failed-again': 'break',
  'other-jobs': 'break',
  reverted: 'break',
  lasted: 'break',
} as const;
export type SpellSign = keyof typeof SPELL_SIGNS;

export type EndedSpell = Spell & { sign: SpellSign };

export const isChance = ({ sign }: EndedSpell): boolean => SPELL_SIGNS[sign] === 'chance';

/** What a brief spell shows by itself, if anything. */
export function signOf({ uuids, breakSigns }: TestHistory, { start, end }: Spell): SpellSign | undefined {
  if (end - start > BRIEF) return undefined;
  if (uuids[end] === uuids[end - 1] || uuids[start - 1] === uuids[start]) return 'passed-again';
  const hasRerun = new Set(uuids.slice(start, end)).size < end - start;
  return breakSigns?.get(uuids[start]!) ?? (hasRerun ? 'failed-again' : end - start === 1 ? 'lone' : undefined);
}

/** One that spans commits is chance only if the test has plainer flakes, or was soon failing again. */
export function endedSpells(
  history: TestHistory,
  spells: readonly Spell[] = spellsOf(history.states, OUTRIGHT),
): EndedSpell[] {
  const ended = spells.filter(({ end }) => end < history.states.length);
  const signs = ended.map((spell) => signOf(history, spell));
  const hasFlakes =
    signs.some((sign) => sign && SPELL_SIGNS[sign] === 'chance') ||
    history.states.some((state) => RETRIED & (1 << state));
  return ended.map((spell, at) => {
    const isBackSoon = (spells[at + 1]?.start ?? Infinity) - spell.end <= BRIEF;
    return {
      ...spell,
      sign: signs[at] ?? (isBackSoon || (hasFlakes && lengthOf(spell) <= BRIEF) ? 'among-flakes' : 'lasted'),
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
