import { groupedBy } from '@libs/support/collections';
import { compareText } from '@libs/support/text-order';
import { folderOf } from '../states';
import { type CulpritRange, type Onset, overlap } from './failure-onsets';

export interface PlacedOnset extends Onset {
  test: string;
  /** An index into the caller's list. */
  configuration: number;
  /** The test is in none of the configuration's latest runs, and why. */
  absence?: 'skipped' | 'removed';
  /** The last commit on which it ran there. */
  lastUuid: number;
}

/** Onsets that have one culprit, as far as the results can tell. */
export interface OnsetGroup<Placed extends PlacedOnset = PlacedOnset> extends CulpritRange {
  kind: Onset['kind'];
  likeliest: CulpritRange;
  onsets: Placed[];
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
export function groupOnsets<Placed extends PlacedOnset>(onsets: readonly Placed[]): OnsetGroup<Placed>[] {
  const ofOneTest = groupedBy(onsets, ({ test }) => test).flatMap(narrowAcrossConfigurations);
  const breaks = groupedBy(
    ofOneTest.filter(({ kind }) => kind === 'failing'),
    ({ likeliest, onsets }) => `${likeliest.good} ${likeliest.bad} ${onsets.some(({ isUnchanged }) => isUnchanged)}`,
  ).map((groups) => joined(groups, common));
  const shifts = groupedBy(
    ofOneTest.filter(({ kind }) => kind === 'flaky'),
    (group) => folderOf(group.onsets[0]!.test),
  ).flatMap(joinSimilarRanges);
  return [...breaks, ...shifts].sort(
    (a, b) => b.bad - a.bad || b.good - a.good || compareText(a.onsets[0]!.test, b.onsets[0]!.test),
  );
}

/** Bots test different commits, so where their ranges for a test overlap, the culprit is in all of them. */
function narrowAcrossConfigurations<Placed extends PlacedOnset>(onsets: readonly Placed[]): OnsetGroup<Placed>[] {
  const groups: OnsetGroup<Placed>[] = [];
  for (const onset of onsets.toSorted((a, b) => width(a) - width(b))) {
    const { kind, good, bad, likeliest } = onset;
    const group = groups.find(
      (other) =>
        overlap(other, onset) && other.onsets.every(({ configuration }) => configuration !== onset.configuration),
    );
    if (!group) {
      groups.push({ kind, good, bad, likeliest, onsets: [onset] });
      continue;
    }
    const range = common(group, onset);
    const agreed = [group.likeliest, likeliest].reduce(common, range);
    Object.assign(group, range, { likeliest: width(agreed) > 0 ? agreed : range });
    if (kind === 'failing') group.kind = kind;
    group.onsets.push(onset);
  }
  return groups;
}

/** Flakiness has a vague start, so neighbours are joined loosely, and the range covers them all. */
function joinSimilarRanges<Group extends OnsetGroup>(groups: readonly Group[]): Group[] {
  const sets: Group[][] = [];
  for (const group of groups.toSorted((a, b) => width(a) - width(b))) {
    const set = sets.find(([first]) => 2 * width(common(first!, group)) >= width(spanning(first!, group)));
    if (!set?.push(group)) sets.push([group]);
  }
  return sets.map((set) => joined(set, spanning));
}

function joined<Group extends OnsetGroup>(groups: readonly Group[], combine: typeof common): Group {
  const { good, bad } = groups.reduce<CulpritRange>(combine, groups[0]!);
  return { ...groups[0]!, good, bad, onsets: groups.flatMap(({ onsets }) => onsets) };
}

/** A bot that has tested nothing since the others saw the fix does not keep a regression open. */
export function openOnsets(onsets: readonly PlacedOnset[]): PlacedOnset[] {
  return groupedBy(onsets, ({ test }) => test).flatMap((own) => {
    const fixedAt = Math.max(...own.map((onset) => onset.fixedAt ?? 0));
    return own.filter((onset) => onset.fixedAt === undefined && onset.lastUuid >= fixedAt);
  });
}
