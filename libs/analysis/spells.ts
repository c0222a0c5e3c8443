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

/**
 * The spells of outright failure that look like chance: they were brief, or the passes after them were.
 * A test's only spell, if longer than one run, is a break that was fixed.
 */
export function flakySpells(spells: readonly Spell[], runs: number): Spell[] {
  const ended = spells.filter(({ end }) => end < runs);
  if (spells.length === 1) return ended.filter((spell) => lengthOf(spell) === 1);
  return ended.filter(
    (spell, at) => lengthOf(spell) <= BRIEF || (spells[at + 1]?.start ?? Infinity) - spell.end <= BRIEF,
  );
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
