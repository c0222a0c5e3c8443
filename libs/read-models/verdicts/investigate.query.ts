import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Build } from '@libs/analysis/builds';
import { hasStoppedEarly } from '@libs/analysis/verdicts/gate';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import type { Investigation, JudgedFailures } from '@libs/api/verdicts';
import { branchOf, isTopicBranch } from '@libs/domain/commits/branches';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { filterOfConfiguration } from '@libs/domain/configurations/configuration-filter';
import { textOr } from '@libs/support/json/values';
import { allFailures, unexpectedFailures } from '../failures/failures.tables';
import { type ReadView, ReadViews } from '../read-view';
import type { StateRun } from '../run-states/run-states.tables';
import { rerunResults } from '../shared/blocks/reruns';
import { resultsIn } from '../shared/blocks/test-in-run';
import { awaitedIn } from '../shared/builds/awaited-failures';
import { standingFailuresOf, summariesOf } from '../shared/builds/build-summaries';
import { latestBuildsOf } from '../shared/builds/latest-builds';
import { overviewOfRuns } from '../shared/builds/overview-of-runs';
import { causesOf } from '../shared/causes/failure-texts';
import { commitsOn } from '../shared/commits/commit-history';
import type { ProjectView } from '../shared/projects/project-views';
import { readRuns } from '../shared/runs/read-histories';
import type { RunKey } from '../shared/runs/run-key';
import type { RunParameters } from '../shared/runs/run-selection';
import { forEachFailure } from '../shared/tests/failure-list';
import { TestNames } from '../shared/tests/test-names';
import { scopesOf } from '../shared/timelines/read-timelines';
import { runSummaries } from '../summaries/summaries.tables';
import { verdictsOf } from './verdicts';

const DEFAULT_LIMIT = 1000;
const MOST_TESTS = 1000;

type Parameters = RunParameters & { unexpected?: boolean };

/** The failures of stored runs, each judged by the history before those runs. */
export class Investigate extends Query<Investigation[]> {
  constructor(
    readonly suite: string,
    readonly parameters: Parameters,
  ) {
    super();
  }
}

@QueryHandler(Investigate)
export class InvestigateHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: Investigate): Promise<Investigation[]> {
    const investigations: Investigation[] = [];
    for (const scope of await scopesOf(await this.views.current(), suite, parameters, DEFAULT_LIMIT)) {
      const { view, selection } = scope;
      const hasStart = selection.uuids.min > 0 || parameters.after_time !== undefined || parameters.limit !== undefined;
      for (const own of await latestBuildsOf(scope, hasStart ? selection.limit : 1)) {
        const { one, builds } = own;
        const uuids = { min: builds[0]!.uuid, max: builds.at(-1)!.uuid };
        const runs = await readRuns(view.tables, { ...selection, uuids }, suite, one, runSummaries);
        const shown = builds.filter(({ uuid }) => uuid >= runs[0]!.uuid);
        investigations.push({
          project: view.project.name,
          configuration: one.configuration,
          runs: await overviewOfRuns(view.tables, runs, shown),
          builds: await summariesOf(view, shown, await awaitedIn(scope, own)),
          ...(await judgeRuns(view, one.configuration, runs, shown, parameters.unexpected !== false)),
        });
        await nextTurn();
      }
    }
    return investigations;
  }
}

/** By test number. */
async function failingIn(
  { tables }: ReadView,
  runs: readonly RunKey[],
  table: typeof allFailures,
): Promise<Map<number, { count: number; last: RunKey }>> {
  const failing = new Map<number, { count: number; last: RunKey }>();
  for (const last of await tables.getMany(table, runs)) {
    if (last)
      forEachFailure(last.failures, (test) => failing.set(test, { count: (failing.get(test)?.count ?? 0) + 1, last }));
  }
  return failing;
}

export async function judgeRuns(
  view: ProjectView,
  configuration: Configuration,
  runs: readonly RunKey[],
  builds: readonly Build<StateRun>[],
  onlyUnexpected: boolean,
): Promise<JudgedFailures> {
  const { tables, classifier } = view;
  const { suite } = runs[0]!;
  const unexpected = await failingIn(view, runs, unexpectedFailures);
  const failing = onlyUnexpected ? unexpected : new Map([...unexpected, ...(await failingIn(view, runs, allFailures))]);
  const shown = [...failing].slice(0, MOST_TESTS);
  const names = new TestNames(tables, suite);
  await names.load(shown.map(([number]) => number));
  const places = shown.map(([number, { last }]) => ({ number, run: last }));
  const [results, reruns] = await Promise.all([resultsIn(tables, places), rerunResults(tables, builds, places)]);

  const causes = await causesOf(tables, places);

  const standing = new Set<number>();
  for (const build of builds)
    for (const number of (await standingFailuresOf(tables, build, onlyUnexpected)).keys()) standing.add(number);

  const failures = shown.flatMap(([number, { count, last }], at) => {
    const result = results[at];
    if (!result) return [];
    return {
      test: names.of(number),
      failed_runs: count,
      actual: classifier.format(result.actual | (reruns[at]?.actual ?? 0)),
      expected: classifier.format(result.expected),
      message: textOr(result.extras?.message),
      cause: causes[at],
      start_time: last.startTime,
      ...(result.extras?.has_log === true && { has_log: true as const }),
      ...(!standing.has(number) && { superseded: true as const }),
    };
  });
  if (failures.length === 0) return { failing_tests: 0, failures: [] };
  const { verdicts, mass_failure, history, notes } = await verdictsOf(view, suite, {
    filter: filterOfConfiguration(configuration),
    ...(await baseOfRun(view, runs[0]!)),
    failures: failures.map(({ test, actual, message }) => ({ test, actual, message })),
    testsRun: runs.length === 1 ? builds[0]!.runs[0]!.tests : undefined,
  });
  const fewest = history.length > 0 ? Math.min(...history.map(({ fewest_tests }) => fewest_tests)) : 0;
  return {
    failing_tests: failing.size,
    failures: failures.map((failure) => ({ ...failure, ...verdicts[failure.test]! })),
    mass_failure,
    target: history[0]?.branch,
    notes,
    ...(hasStoppedEarly(builds.at(-1)!.result().tests, fewest) && { cut_short: true }),
  };
}

/** A change's earlier pushes excuse nothing. Without parents, only a pull request is known to be one. */
async function baseOfRun(
  view: ProjectView,
  { branch, uuid }: RunKey,
): Promise<Pick<VerdictQuestion, 'branch' | 'uuid' | 'change'>> {
  const onItself = { branch: branchOf(branch), uuid: uuid - 1 };
  if (!isTopicBranch(onItself.branch, view.project.defaultBranch.branch)) return onItself;
  const [commit] = await commitsOn(view, { repository: view.project.name, branch }, { min: uuid, max: uuid });
  if (!commit?.parents && !branch.startsWith('pull/')) return onItself;
  const change = {
    commit: commit?.hash,
    timestamp: commit?.timestamp,
    branches: [branch],
    ancestors: commit?.parents ?? [],
  };
  return commit?.parents ? { change } : { change, uuid: uuid - 1 };
}
