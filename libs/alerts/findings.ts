import { buildTestOf } from '@libs/analysis/build-times/build-measurements';
import { overlap } from '@libs/analysis/regressions/failure-onsets';
import type { FlakyTest, FoundOutage, Regression } from '@libs/api/analysis';
import type { ListedBuild } from '@libs/api/build-times';
import type { PerformanceChange } from '@libs/api/measurements';
import { BUILD_KINDS } from '@libs/domain/build-times/build-profile';
import { groupedBy } from '@libs/support/collections';
import { sortedDistinct } from '@libs/support/text-order';
import { describeBuild, describeChanges, describeFlaky, describeOutage, describeRegression } from './descriptions';
import type { Analysis, Finding, Place } from './finding';

/** A build's cause comes before its series, so that it is the one that is told. */
export function findingsOf(place: Place, { regressions, outages, flaky, changes, builds }: Analysis): Finding[] {
  const isOfBuild = ({ test }: PerformanceChange): boolean =>
    builds.length > 0 && BUILD_KINDS.some((kind) => `${test}/`.startsWith(`${buildTestOf(kind)}/`));
  return [
    ...outages.toReversed().map((outage) => ofOutage(place, outage)),
    ...regressions.toReversed().flatMap((regression) => (regression.outage ? [] : ofRegression(place, regression))),
    ...(flaky.length > 0 ? [ofFlaky(place, flaky)] : []),
    ...builds.toReversed().flatMap((build) => (build.causes?.length ? ofBuild(place, build) : [])),
    ...groupedBy(changes, isOfBuild)
      .flatMap(byRange)
      .map((group) => ofChanges(place, isOfBuild(group[0]!) ? 'build.slower' : 'benchmark.slower', group)),
  ];
}

function ofRegression(place: Place, regression: Regression): Finding {
  const { tests, good_uuid: good, bad_uuid: bad, status, fixed_uuid: uuid, silenced } = regression;
  return {
    ...place,
    kind: 'regression.opened',
    good,
    bad,
    marks: tests,
    tests,
    end: status === 'open' ? undefined : { status, uuid },
    isSilenced: silenced,
    describe: (chosen) => describeRegression(place, regression, chosen),
  };
}

function ofOutage(place: Place, outage: FoundOutage): Finding {
  const { first_uuid, last_uuid, status, fixed_uuid } = outage;
  return {
    ...place,
    kind: 'outage.began',
    good: first_uuid - 1,
    bad: last_uuid,
    marks: [],
    tests: [],
    end: status === 'open' ? undefined : { status, uuid: fixed_uuid ?? last_uuid },
    describe: () => describeOutage(place, outage),
  };
}

/** One for all, since a bad machine makes many tests flake at once. */
function ofFlaky(place: Place, flaky: readonly FlakyTest[]): Finding {
  const tests = flaky.map(({ test }) => test);
  return {
    ...place,
    kind: 'test.flaky',
    good: flaky.reduce((first, { since_uuid }) => Math.min(first, since_uuid), Infinity) - 1,
    bad: flaky.reduce((last, { last_uuid }) => Math.max(last, last_uuid), 0),
    marks: tests,
    tests,
    describe: (chosen) => describeFlaky(place, entriesOf(flaky, chosen)),
  };
}

function ofBuild(place: Place, build: ListedBuild): Finding {
  return {
    ...place,
    kind: 'build.slower',
    good: build.against!.uuid,
    bad: build.uuid,
    marks: build.causes!.map(({ name }) => name),
    tests: [],
    describe: () => describeBuild(place, build),
  };
}

/** It has no marks, so a series that shows the same slowdown only later joins it. */
function ofChanges(place: Place, kind: Finding['kind'], changes: readonly PerformanceChange[]): Finding {
  return {
    ...place,
    kind,
    ...rangeOf(changes[0]!),
    marks: [],
    tests: sortedDistinct(changes.map(({ test }) => test)),
    describe: (chosen) => describeChanges(place, kind === 'build.slower', entriesOf(changes, chosen)),
  };
}

const rangeOf = ({ good_uuid, bad_uuid }: PerformanceChange): { good: number; bad: number } => ({
  good: good_uuid,
  bad: bad_uuid,
});

/** Those that one commit may have caused, with the narrowest range first. */
function byRange(changes: readonly PerformanceChange[]): PerformanceChange[][] {
  const groups: PerformanceChange[][] = [];
  for (const change of changes.toSorted((a, b) => a.bad_uuid - a.good_uuid - (b.bad_uuid - b.good_uuid))) {
    const group = groups.find(([first]) => overlap(rangeOf(first!), rangeOf(change)));
    if (!group?.push(change)) groups.push([change]);
  }
  return groups;
}

function entriesOf<Entry extends { test: string }>(entries: readonly Entry[], tests: readonly string[]): Entry[] {
  const chosen = new Set(tests);
  return entries.filter(({ test }) => chosen.has(test));
}
