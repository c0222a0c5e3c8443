// A guarded header is charged to whichever file includes it first, so a new include moves time about as well as adding
// some. What is added is found by counting inclusions, which a busy machine does not change. That time is then passed
// up the include tree, to the file that is included no more often than before, but includes more.
import { sumOf } from '@libs/support/collections';
import type { BuildPair } from './build-pair';
import type { Cause } from './cause';
import { type GrownInclude, includeGrowthOf, type Includer, innermostFirst } from './include-growth';

/** Of a cause's time, what an include must have to be named. */
const NAMED_SHARE = 0.1;

/** Narrow, since a cause in these is never named, and a CI may check out under /opt/homebrew, /Library or Program Files. */
const SYSTEM_FOLDERS = [
  /(^|\/)(usr\/(local\/)?include|sysroot\/include|include\/c\+\+|lib(32|64)?\/clang\/\d[^/]*|[^/]+\.sdk\/System)\//,
  /^\/(usr|usr\/local|opt\/homebrew|opt\/local)\/(include|lib(32|64|exec)?|opt|Cellar|Frameworks)\//,
  /^\/(nix\/store|Library\/(Developer|Frameworks)|Applications\/[^/]+\.app)\//,
  /\/Program Files[^/]*\/(Microsoft Visual Studio[^/]*|Windows Kits|LLVM)\//i,
];

export const isSystemHeader = (path: string): boolean => SYSTEM_FOLDERS.some((folder) => folder.test(path));

/** `isPartial` says that the two builds did not compile the same files. */
export function includeCauses(pair: BuildPair, isPartial: boolean): Cause[] {
  const netOf = new Map<GrownInclude, number>();
  const causes: Cause[] = [];
  const ownIncludes = (includer: Includer, explained: number): GrownInclude[] =>
    includer.includes
      .filter((include) => (netOf.get(include) ?? 0) > 0 && isAdded(include, explained, isPartial, pair))
      .sort((a, b) => netOf.get(b)! - netOf.get(a)!);
  const netUs = (includes: readonly GrownInclude[]): number => sumOf(includes, (include) => netOf.get(include) ?? 0);
  const named = (includes: readonly GrownInclude[]): GrownInclude[] => {
    const least = NAMED_SHARE * netUs(includes);
    return includes.filter((include, at) => at === 0 || netOf.get(include)! >= least);
  };

  for (const includer of innermostFirst(includeGrowthOf(pair))) {
    const isSuspect = isLikelierThanIncluders(includer, pair);
    const own = isSystemHeader(includer.path) ? [] : ownIncludes(includer, isSuspect ? 0 : includer.growth);
    if (own.length > 0) {
      const { to } = own[0]!;
      const below = !to.before && mayHaveBeenUnseen(to, pair) ? named(ownIncludes(to, 0)) : [];
      causes.push({
        ...causeOf(includer, named(own), netUs(own)),
        ...(below.length > 0 && { or_added: below.map((include) => include.to.path) }),
      });
    }
    const passedOn = includer.extraSelfUs + netUs(includer.includes) - netUs(own);
    const growth = sumOf(includer.includedBy, (include) => include.growth);
    for (const include of includer.includedBy) netOf.set(include, (passedOn * include.growth) / growth);
  }
  return causes;
}

/** `explained` is how much more often its includer is included, which brings all of that one's includes along. */
function isAdded(include: GrownInclude, explained: number, isPartial: boolean, pair: BuildPair): boolean {
  const { from, growth, count, us, isAbsentFromBase } = include;
  if (isAbsentFromBase ? us <= 2 * pair.base.cut_us * pair.slowness : isPartial) return false;
  // The includer's further inclusions may outnumber its old ones. Those are known exactly only if no file is left out.
  const isInOldOnes = isAbsentFromBase && !isPartial && growth - explained >= Math.max(1, (from.count - explained) / 2);
  return isInOldOnes || (growth - explained >= growth / 2 && growth >= count / 2);
}

/** Clang leaves out a header that is quick, so one that held little before may seem to be new, or to be rarer. */
function mayHaveBeenUnseen({ isSource, path, before, selfUs }: Includer, { faintUs }: BuildPair): boolean {
  if (isSource || isSystemHeader(path)) return false;
  return before ? before.us - before.peak_us < before.count * faintUs : selfUs < 2 * faintUs;
}

/** Whether a header that seems to be included more often has rather changed itself. */
function isLikelierThanIncluders(includer: Includer, pair: BuildPair): boolean {
  const { before, includedBy, selfUs, count, us } = includer;
  if (before) return mayHaveBeenUnseen(includer, pair);
  // Several files seldom gain the same include at once.
  const oldIncluders = includedBy.filter(({ from }) => from.before).length;
  return oldIncluders > 1 && (mayHaveBeenUnseen(includer, pair) || selfUs * count < NAMED_SHARE * us);
}

function causeOf({ path, us, before }: Includer, added: readonly GrownInclude[], netUs: number): Cause {
  const addedUs = sumOf(added, (include) => (include.us * include.growth) / include.count);
  return {
    kind: 'include',
    name: path,
    added: added.map(({ to }) => to.path),
    // Its own growth, within what a faster or slower machine cannot have made of it.
    us: Math.round(Math.max(netUs, Math.min(us - (before?.us ?? 0), addedUs))),
    net_us: Math.round(netUs),
    files: Math.round(Math.max(...added.map(({ growth }) => growth))),
  };
}
