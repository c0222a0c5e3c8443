import { groupedBy } from '@libs/support/collections';

const LIKE_ENOUGH = 0.5;
/** The search is quadratic in a class. */
const MOST_IN_CLASS = 50;

/** Where a name's class, file or folder ends. Brackets hold parameters, which may have any character. */
function endOfClass(name: string): number {
  const plain = name.split(/[[(?]/, 1)[0]!;
  return 1 + (plain.includes('/') ? plain.lastIndexOf('/') : Math.max(plain.lastIndexOf('.'), plain.lastIndexOf(':')));
}

export const classOf = (name: string): string => name.slice(0, endOfClass(name));

/** From 0 to 1, by the pairs of letters that two texts share. One that holds the other is a good match. */
export function likeness(a: string, b: string): number {
  const [first, second] = [a, b].map((text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')) as [string, string];
  const pairsOf = (text: string): Set<string> =>
    new Set(Array.from({ length: text.length - 1 }, (_, at) => text.slice(at, at + 2)));
  const [own, other] = [pairsOf(first), pairsOf(second)];
  const shared = (2 * [...own].filter((pair) => other.has(pair)).length) / (own.size + other.size || 1);
  const holds = Math.min(first.length, second.length) >= 3 && (first.includes(second) || second.includes(first));
  return holds ? (1 + shared) / 2 : shared;
}

/** Pairs the tests that went with those that came in their class, where each is the other's one best match. */
export function matchRenames(gone: readonly string[], come: readonly string[]): [from: string, to: string][] {
  const titleOf = (name: string): string => name.slice(endOfClass(name)).replace(/^(test|should)|\.\w{2,5}$/gi, '');
  const bestFor = (name: string, others: readonly string[]): string | undefined => {
    const [best, next] = others
      .map((other) => ({ other, score: likeness(titleOf(name), titleOf(other)) }))
      .sort((a, b) => b.score - a.score);
    return best && best.score >= LIKE_ENOUGH && best.score !== next?.score ? best.other : undefined;
  };
  const comeByClass = new Map(groupedBy(come, classOf).map((names) => [classOf(names[0]!), names]));
  return groupedBy(gone, classOf).flatMap((olds) => {
    const news = comeByClass.get(classOf(olds[0]!)) ?? [];
    if (olds.length + news.length > MOST_IN_CLASS) return [];
    return olds.flatMap((from): [string, string][] => {
      const to = bestFor(from, news);
      return to !== undefined && bestFor(to, olds) === from ? [[from, to]] : [];
    });
  });
}
