import type { Include } from '@libs/domain/build-times/build-profile';
import { groupedBy, sumOf } from '@libs/support/collections';
import { type BuildPair, steadySelfUs } from './build-pair';

/** A header or a source file of the head. */
export interface Includer {
  path: string;
  isSource: boolean;
  us: number;
  /** For one inclusion, without the machine's stalls. */
  selfUs: number;
  count: number;
  /** Its time in the base. Absent if the base's traces lack it. */
  before?: { us: number; peak_us: number; count: number };
  /** How many more times it is included than in the same files of the base. */
  growth: number;
  /** The time that those further inclusions take in this file itself. */
  extraSelfUs: number;
  /** Only those that have become more frequent. */
  includes: GrownInclude[];
  includedBy: GrownInclude[];
}

export interface GrownInclude {
  from: Includer;
  to: Includer;
  us: number;
  count: number;
  growth: number;
  isAbsentFromBase: boolean;
}

/** Deeper than any real include tree. It also ends the walk round a cycle. */
const DEEPEST = 100;

/** The head's sources and headers, each with the includes that happen more often than in the base. */
export function includeGrowthOf(pair: BuildPair): Includer[] {
  const { base, head, headerMatches, fileMatches } = pair;
  const shares = sharesInSameFiles(pair);
  const headers = head.headers.map((header, at): Includer => {
    const before = pair.baseHeader(at);
    const growth = Math.max(0, header.count - (before ? before.count * shares[headerMatches[at]!]! : 0));
    const isFaint = header.us < header.count * pair.faintUs || (!before && header.us <= base.cut_us * pair.slowness);
    const [{ path, us, count }, selfUs] = [header, steadySelfUs(header)];
    const extraSelfUs = isFaint ? 0 : growth * selfUs;
    return { path, isSource: false, us, selfUs, count, before, growth, extraSelfUs, includes: [], includedBy: [] };
  });
  const sources = head.files.map(({ path, us, headers_us }, at): Includer => {
    const file = base.files[fileMatches[at] ?? -1];
    const times = {
      us: headers_us,
      selfUs: us - headers_us,
      before: file && { us: file.headers_us, peak_us: 0, count: 1 },
    };
    return {
      path,
      isSource: true,
      ...times,
      count: 1,
      growth: file ? 0 : 1,
      extraSelfUs: 0,
      includes: [],
      includedBy: [],
    };
  });
  const link = (
    [was, is]: [Include[], Include[]],
    includers: Includer[],
    matches: (number | undefined)[],
    shareOf: (place: number) => number,
  ): void => {
    const counts = new Map(was.map(([from, to, , count]) => [`${from} ${to}`, count * shareOf(from)]));
    for (const [fromAt, toAt, us, count] of is) {
      const expected = counts.get(`${matches[fromAt]} ${headerMatches[toAt]}`);
      const [from, to, growth] = [includers[fromAt]!, headers[toAt]!, count - (expected ?? 0)];
      if (growth <= 0 || from === to) continue;
      const include = { from, to, us, count, growth, isAbsentFromBase: expected === undefined };
      from.includes.push(include);
      to.includedBy.push(include);
    }
  };
  link([base.includes, head.includes], headers, headerMatches, (place) => shares[place]!);
  link([base.file_includes, head.file_includes], sources, fileMatches, () => 1);
  return [...sources, ...headers];
}

/** For each header of the base, about what share of its inclusions were in the files that the head has compiled too. */
function sharesInSameFiles({ base, fileMatches }: BuildPair): number[] {
  const shared = new Set(fileMatches);
  let shares = base.headers.map(() => 1);
  if (base.files.every((_, at) => shared.has(at))) return shares;
  const waysIn = groupedBy(
    [
      ...base.includes.map(([from, to, , count]) => ({ to, count, shareOf: (): number => shares[from]! })),
      ...base.file_includes.map(([from, to, , count]) => ({ to, count, shareOf: (): number => +shared.has(from) })),
    ],
    ({ to }) => to,
  );
  for (let [round, hasMoved] = [0, true]; round < DEEPEST && hasMoved; round++) {
    const next = [...shares];
    for (const ways of waysIn) {
      const all = sumOf(ways, ({ count }) => count);
      next[ways[0]!.to] = sumOf(ways, ({ count, shareOf }) => count * shareOf()) / Math.max(1, all);
    }
    hasMoved = next.some((share, at) => Math.abs(share - shares[at]!) > 0.001);
    shares = next;
  }
  return shares;
}

/** Each after all that it includes, as far as cycles allow. */
export function innermostFirst(includers: readonly Includer[]): Includer[] {
  const [seen, ordered] = [new Set<Includer>(), [] as Includer[]];
  for (const root of includers) {
    const path = seen.has(root) ? [] : [{ includer: root, next: 0 }];
    seen.add(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const below = top.includer.includes[top.next++]?.to;
      if (!below) ordered.push(path.pop()!.includer);
      else if (!seen.has(below)) path.push({ includer: below, next: 0 });
      if (below) seen.add(below);
    }
  }
  return ordered;
}
