import { matchPaths } from '@libs/analysis/build-times/match-paths';
import { type BuildProfile, NAMES_KEPT } from '@libs/domain/build-times/build-profile';

/** A side is absent where that build does not list it. */
export interface Move {
  name: string;
  baseUs?: number;
  headUs?: number;
  changeUs: number;
}

export type MovedPart = 'files' | 'headers' | 'templates' | 'steps' | 'phases';

interface Timed {
  name: string;
  us: number;
  count?: number;
}

const LEAST_US = 1000;

/** Otherwise their sums differ by what they happened to compile. */
export const didSameWork = (base: BuildProfile, head: BuildProfile): boolean =>
  base.kind === head.kind && head.kind !== 'incremental';

const TIMES: Record<MovedPart, (profile: BuildProfile) => Timed[] | undefined> = {
  files: ({ clang }) => clang?.files.map(({ path, us }) => ({ name: path, us })),
  headers: ({ clang }) => clang?.headers.map(({ path, us, count }) => ({ name: path, us, count })),
  templates: ({ clang }) => clang?.templates,
  steps: ({ ninja }) => ninja?.timeline.map(({ name, ms }) => ({ name, us: ms * 1000 })),
  phases: ({ xcode }) => xcode?.phases.map(({ name, ms, tasks }) => ({ name, us: ms * 1000, count: tasks })),
};

/** The largest change first, either way. Of builds that did different work, only what both have, and for one occurrence. */
export function movesOf(base: BuildProfile, head: BuildProfile, part: MovedPart): Move[] {
  const [before, after] = [TIMES[part](base), TIMES[part](head)];
  if (!before || !after) return [];
  const isWhole = didSameWork(base, head);
  const usOf = ({ us, count = 1 }: Timed): number => (isWhole ? us : us / Math.max(1, count));
  const [baseNames, headNames] = [before.map(({ name }) => name), after.map(({ name }) => name)];
  const matches = part === 'templates' ? matchNames(baseNames, headNames) : matchPaths(baseNames, headNames);
  // One that is not listed may lie just below the list's end, so only the rest is sure to be a change.
  const beyond = (us: number, other: readonly Timed[]): number =>
    isWhole ? Math.max(0, us - (part === 'templates' ? (other[NAMES_KEPT - 1]?.us ?? 0) : 0)) : 0;
  const present = after.map((row, at): Move => {
    const [name, headUs, was] = [row.name, usOf(row), before[matches[at] ?? -1]];
    return was
      ? { name, baseUs: usOf(was), headUs, changeUs: headUs - usOf(was) }
      : { name, headUs, changeUs: beyond(headUs, before) };
  });
  const matched = new Set(matches);
  const gone = before.flatMap(({ name, us }, at): Move[] =>
    matched.has(at) ? [] : [{ name, baseUs: us, changeUs: -beyond(us, after) }],
  );
  return [...present, ...gone]
    .filter(({ changeUs }) => Math.abs(changeUs) >= LEAST_US)
    .sort((a, b) => Math.abs(b.changeUs) - Math.abs(a.changeUs));
}

/** Long names are cut, so several may be equal. Those pair up in order. */
function matchNames(base: readonly string[], head: readonly string[]): (number | undefined)[] {
  const places = new Map<string, number[]>();
  base.forEach((name, at) => places.set(name, [...(places.get(name) ?? []), at]));
  return head.map((name) => places.get(name)?.shift());
}
