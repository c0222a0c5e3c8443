import { groupedBy } from '@libs/support/collections';
import { compareText } from '@libs/support/text-order';
import { folderOf } from '../states';
import { type CulpritRange, overlap, type Rise } from './failure-onsets';

export interface PlacedRise extends Rise {
  test: string;
  /** An index into the caller's list. */
  configuration: number;
  /** The test is in none of the configuration's latest runs, and why. */
  absence?: 'skipped' | 'removed';
  /** The last commit on which it ran there. */
  lastUuid: number;
}

/** Rises that have one culprit, as far as the results can tell. */
export interface RiseGroup<Placed extends PlacedRise = PlacedRise> extends CulpritRange {
  kind: Rise['kind'];
  likeliest: CulpritRange;
  rises: Placed[];
}

const width = ({ good, bad }: CulpritRange): number => bad - good;
const common = (a: CulpritRange, b: CulpritRange): CulpritRange => ({
  good: Math.max(a.good, b.good),
  bad: Math.min(a.bad, b.bad),
});
const spanning = (a: CulpritRange, b: CulpritRange): CulpritRange => ({
  good: Math.min(a.good, b.good),
  bad: Math.max(a.bad, b.bad),
});

/** Newest first. */
export function groupRises<Placed extends PlacedRise>(rises: readonly Placed[]): RiseGroup<Placed>[] {
  const ofOneTest = groupedBy(rises, ({ test }) => test).flatMap(narrowAcrossConfigurations);
  const breaks = groupedBy(
    ofOneTest.filter(({ kind }) => kind === 'failing'),
    ({ likeliest, rises }) => `${likeliest.good} ${likeliest.bad} ${rises.some(({ isUnchanged }) => isUnchanged)}`,
  ).map((groups) => joined(groups, common));
  const shifts = groupedBy(
    ofOneTest.filter(({ kind }) => kind === 'flaky'),
    (group) => folderOf(group.rises[0]!.test),
  ).flatMap(joinSimilarRanges);
  return [...breaks, ...shifts].sort(
    (a, b) => b.bad - a.bad || b.good - a.good || compareText(a.rises[0]!.test, b.rises[0]!.test),
  );
}

/** Bots test different commits, so where their ranges for a test overlap, the culprit is in all of them. */
function narrowAcrossConfigurations<Placed extends PlacedRise>(rises: readonly Placed[]): RiseGroup<Placed>[] {
  const groups: RiseGroup<Placed>[] = [];
  for (const rise of rises.toSorted((a, b) => width(a) - width(b))) {
    const { kind, good, bad, likeliest } = rise;
    const group = groups.find(
      (other) => overlap(other, rise) && other.rises.every(({ configuration }) => configuration !== rise.configuration),
    );
    if (!group) {
      groups.push({ kind, good, bad, likeliest, rises: [rise] });
      continue;
    }
    const range = common(group, rise);
    const agreed = [group.likeliest, likeliest].reduce(common, range);
    Object.assign(group, range, { likeliest: width(agreed) > 0 ? agreed : range });
    if (kind === 'failing') group.kind = kind;
    group.rises.push(rise);
  }
  return groups;
}

/** A rise in flakiness has a vague start, so neighbours are joined loosely, and the range covers them all. */
function joinSimilarRanges<Group extends RiseGroup>(groups: readonly Group[]): Group[] {
  const sets: Group[][] = [];
  for (const group of groups.toSorted((a, b) => width(a) - width(b))) {
    const set = sets.find(([first]) => 2 * width(common(first!, group)) >= width(spanning(first!, group)));
    if (!set?.push(group)) sets.push([group]);
  }
  return sets.map((set) => joined(set, spanning));
}

function joined<Group extends RiseGroup>(groups: readonly Group[], combine: typeof common): Group {
  const { good, bad } = groups.reduce<CulpritRange>(combine, groups[0]!);
  return { ...groups[0]!, good, bad, rises: groups.flatMap(({ rises }) => rises) };
}

/** A bot that has tested nothing since the others saw the fix does not keep a regression open. */
export function openRises(rises: readonly PlacedRise[]): PlacedRise[] {
  return groupedBy(rises, ({ test }) => test).flatMap((own) => {
    const fixedAt = Math.max(...own.map((rise) => rise.fixedAt ?? 0));
    return own.filter((rise) => rise.fixedAt === undefined && rise.lastUuid >= fixedAt);
  });
}
