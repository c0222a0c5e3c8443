import { baseName } from '@libs/domain/build-times/build-profile';
import { groupedBy } from '@libs/support/collections';

/**
 * For each path of the head, the place of the same file among the base's. Two checkouts lie in different folders, and
 * a compiler's headers move with its version, so what is left over is paired by the longest end that only they share.
 */
export function matchPaths(base: readonly string[], head: readonly string[]): (number | undefined)[] {
  const places = new Map(base.map((path, at) => [path, at]));
  const matches = head.map((path) => places.get(path));
  const taken = new Set(matches);
  const left = [
    ...base.flatMap((path, at) => (taken.has(at) ? [] : { parts: path.split('/'), at, isHead: false, path })),
    ...head.flatMap((path, at) =>
      matches[at] === undefined ? { parts: path.split('/'), at, isHead: true, path } : [],
    ),
  ];
  const pairUp = (same: typeof left, depth: number): typeof left => {
    const isDeeper = same.length > 2 && same.some(({ parts }) => parts.length > depth);
    const rest = isDeeper
      ? groupedBy(same, ({ parts }) => parts.at(-depth - 1)).flatMap((own) => pairUp(own, depth + 1))
      : same;
    const [own, other] = [rest.filter(({ isHead }) => isHead), rest.filter(({ isHead }) => !isHead)];
    if (own.length !== 1 || other.length !== 1) return rest;
    matches[own[0]!.at] = other[0]!.at;
    return [];
  };
  for (const same of groupedBy(left, ({ path }) => baseName(path))) pairUp(same, 1);
  return matches;
}
