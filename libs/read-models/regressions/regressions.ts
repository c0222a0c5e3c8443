import { isLoadError } from '@libs/analysis/failure-messages';
import { OUTAGE_SIGNS } from '@libs/analysis/outages';
import { mayHaveOnset, onsetsOf } from '@libs/analysis/regressions/failure-onsets';
import { groupOnsets, type OnsetGroup, openOnsets, type PlacedOnset } from '@libs/analysis/regressions/grouping';
import { isFailure } from '@libs/analysis/states';
import type { Regression } from '@libs/api/analysis';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { textOr } from '@libs/support/json/values';
import { sortedDistinct } from '@libs/support/text-order';
import { resultsIn, type TestInRun } from '../shared/blocks/test-in-run';
import { SkippedTests } from '../shared/tests/skipped-tests';
import { TestNames } from '../shared/tests/test-names';
import { BreakSigns } from '../shared/timelines/break-signs';
import { FormerNames } from '../shared/timelines/former-names';
import { type Incident, incidentsOf, type PlacedOutage } from '../shared/timelines/incidents';
import { LONG_WINDOW, type SuiteScope, timelinesOf } from '../shared/timelines/read-timelines';
import { suspectLinesOf, suspectsIn } from '../shared/timelines/suspects';
import type { Timeline } from '../shared/timelines/timeline';

type FoundOnset = PlacedOnset & { firstFailure: TestInRun; place: Configuration };

/** Newest first, up to the selection's limit. */
export async function regressionsIn(
  scope: SuiteScope,
  isWanted: (regression: Regression) => boolean,
): Promise<Regression[]> {
  const { view, suite, selection } = scope;
  const names = new TestNames(view.tables, suite);
  const onsets: FoundOnset[] = [];
  const outages: PlacedOutage[] = [];
  let index = 0;
  for await (const timeline of timelinesOf(scope, LONG_WINDOW)) {
    for (const onset of await risesIn(scope, timeline, names, index++)) onsets.push(onset);
    outages.push(...timeline.outages.map((outage) => ({ ...outage, configuration: timeline.configuration })));
  }
  const incidents = await incidentsOf(scope, outages);
  const caused = incidents.filter(({ sign, good }) => OUTAGE_SIGNS[sign].cause === 'commit' && good !== undefined);
  await names.load(caused.flatMap((incident) => incident.outages.flatMap(({ failing }) => failing)));

  const groups = groupOnsets(onsets).filter(
    ({ good, bad }) => bad >= selection.uuids.min && good < selection.uuids.max,
  );
  const results = await resultsIn(
    view.tables,
    groups.map((group) => group.onsets[0]!.firstFailure),
  );
  const project = view.project.name;
  const regressions = [
    ...groups.map((group, at) => describe(project, group, textOr(results[at]?.extras?.message))),
    ...caused
      .filter(({ good, first }) => first >= selection.uuids.min && good! < selection.uuids.max)
      .map((incident) => describeOutage(project, incident, names)),
  ];
  const lines = await suspectLinesOf(scope);
  const shown = regressions
    .filter(isWanted)
    .sort((a, b) => b.bad_uuid - a.bad_uuid)
    .slice(0, selection.limit);
  return Promise.all(
    shown.map(async (regression) => {
      if (regression.unchanged) return regression;
      const suspects = await suspectsIn(view, lines, { good: regression.good_uuid, bad: regression.bad_uuid });
      return withoutOutageCommits({ ...regression, ...suspects }, incidents);
    }),
  );
}

async function risesIn(
  scope: SuiteScope,
  timeline: Timeline,
  names: TestNames,
  configuration: number,
): Promise<FoundOnset[]> {
  const { view, suite, selection } = scope;
  const [signs, formerNames] = await Promise.all([
    BreakSigns.read(scope, timeline),
    FormerNames.read(view, suite, timeline),
  ]);
  const found: (Omit<FoundOnset, 'test'> & { number: number; isGone: boolean })[] = [];
  for await (const { number, seen, history } of formerNames.candidates(mayHaveOnset)) {
    const addedAfter = timeline.builds.findLast(({ uuid }) => uuid < history.uuids[0]!)?.uuid;
    for (const onset of onsetsOf(signs.addedTo(history, number), seen, addedAfter)) {
      const at = history.uuids.findIndex((uuid, run) => uuid > onset.good && isFailure(history.states[run]!));
      const run = timeline.runOf(history, at);
      // Its timeline may go on from an older system's.
      const older = selection.configurations.find(
        ({ id }) => id === run.configurationId && id !== timeline.runs.at(-1)!.configurationId,
      );
      const place = onset.fixedAt !== undefined && older ? older.configuration : timeline.configuration;
      const isGone = onset.fixedAt === undefined && timeline.isGone(history);
      found.push({
        ...onset,
        number,
        configuration,
        place,
        isGone,
        lastUuid: history.uuids.at(-1)!,
        firstFailure: { number, run },
      });
    }
  }
  await names.load(found.map(({ number }) => number));
  const skipped = await new SkippedTests(view.tables).inAny(timeline.builds.at(-1)?.runs ?? []);
  return found.map(({ number, isGone, ...onset }) => {
    const test = names.of(number);
    const isSkipped = skipped.has(test) && onset.lastUuid !== timeline.uuids.at(-1);
    return { ...onset, test, absence: isSkipped ? 'skipped' : isGone ? 'removed' : undefined };
  });
}

function describe(
  project: string,
  { kind, good, bad, onsets }: OnsetGroup<FoundOnset>,
  message: string | undefined,
): Regression {
  const unfixed = openOnsets(onsets);
  const open = unfixed.filter(({ absence }) => absence !== 'removed');
  const testsOf = (some: readonly PlacedOnset[]): string[] => sortedDistinct(some.map(({ test }) => test));
  const [tests, stillBad, notFixed] = [testsOf(onsets), new Set(testsOf(open)), new Set(testsOf(unfixed))];
  // The error that stands in for a file which cannot be loaded goes when that is fixed.
  const isStandIn = onsets.every(({ wasAdded }) => wasAdded) && isLoadError(message ?? '');
  const removed = isStandIn ? [] : [...notFixed].filter((test) => !stillBad.has(test));
  const status = open.length > 0 ? 'open' : removed.length > 0 ? 'removed' : 'fixed';
  return {
    project,
    tests,
    configurations: [
      ...new Set(onsets.toSorted((a, b) => a.configuration - b.configuration).map(({ place }) => place)),
    ],
    kind,
    status,
    good_uuid: good,
    bad_uuid: bad,
    message,
    commits: [],
    fixed_tests: tests.filter((test) => !(isStandIn ? stillBad : notFixed).has(test)),
    removed_tests: removed,
    fixed_uuid:
      (status === 'fixed' && onsets.reduce((last, { fixedAt }) => Math.max(last, fixedAt ?? 0), 0)) || undefined,
    silenced: open.length > 0 && open.every(({ isMarked, absence }) => isMarked || absence),
    ...(!isStandIn && onsets.every(({ wasAdded }) => wasAdded) && { added: true }),
    ...(onsets.some(({ isUnchanged }) => isUnchanged) && { unchanged: true }),
  };
}

function describeOutage(
  project: string,
  { outages, good, first, fixed, isOpen, message }: Incident,
  names: TestNames,
): Regression {
  const tests = sortedDistinct(outages.flatMap(({ failing }) => failing).map((number) => names.of(number)));
  return {
    project,
    tests,
    configurations: [...new Set(outages.map(({ configuration }) => configuration))],
    kind: 'failing',
    status: isOpen ? 'open' : 'fixed',
    good_uuid: good!,
    bad_uuid: first,
    message,
    commits: [],
    fixed_tests: isOpen ? [] : tests,
    removed_tests: [],
    fixed_uuid: fixed,
    silenced: false,
    outage: true,
  };
}

function withoutOutageCommits(regression: Regression, incidents: readonly Incident[]): Regression {
  const hiding = incidents.filter(({ first, last }) => first > regression.good_uuid && last < regression.bad_uuid);
  const isHidden = (commit: Commit): boolean =>
    hiding.some(({ first, last }) => uuidOf(commit) >= first && uuidOf(commit) <= last);
  const hidden = regression.commits.filter(isHidden);
  return hidden.length === 0
    ? regression
    : { ...regression, commits: regression.commits.filter((commit) => !isHidden(commit)), outage_commits: hidden };
}
