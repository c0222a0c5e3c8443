import { setImmediate as nextTurn } from 'node:timers/promises';
import { jobStateOf, lacksShards, type Size, worstState } from '@libs/analysis/runs/job-state';
import type { Pull, PullJob } from '@libs/api/pulls';
import type { BuildSummary } from '@libs/api/shared/shapes';
import { branchOf, isTopicBranch } from '@libs/domain/commits/branches';
import { numberOr } from '@libs/support/json/values';
import { awaitedIn } from '../shared/builds/awaited-failures';
import { readBuilds, summariesOf } from '../shared/builds/build-summaries';
import { type LatestBuilds, latestBuildsOf } from '../shared/builds/latest-builds';
import type { ProjectView } from '../shared/projects/project-views';
import { type CataloguedConfiguration, suitesToSearch } from '../shared/runs/configurations';
import { type RunSelection, selectionOf } from '../shared/runs/run-selection';
import { testCountOf } from '../shared/tests/test-count';
import type { SuiteScope } from '../shared/timelines/read-timelines';
import { readStateRuns } from '../shared/timelines/state-runs';
import { judgeRuns } from './investigate.query';

/** Undefined if the project has no run on that branch. */
export async function pullOf(
  view: ProjectView,
  branch: string[] | undefined,
  limit: number,
): Promise<Pull | undefined> {
  const selection = await selectionOf(view, { branch, recent: false }, limit);
  const found: { scope: SuiteScope; own: LatestBuilds }[] = [];
  for (const suite of suitesToSearch(selection.configurations)) {
    const scope = { view, suite, selection };
    for (const own of await latestBuildsOf(scope, limit)) found.push({ scope, own });
  }
  const tested = found.flatMap(({ own }) => own.builds.map(({ uuid }) => uuid));
  const pushes = [...new Set(tested)].sort((a, b) => a - b).slice(-limit);
  if (pushes.length === 0) return undefined;
  const onDefault = await selectionOf(view, {}, 1);
  const jobs: PullJob[] = [];
  for (const { scope, own } of found) {
    // A job that has gone is not waited for, unless it was failing.
    if (own.isRetired && own.builds.at(-1)!.runs.every(({ failures }) => failures === 0)) continue;
    jobs.push(await jobOf(scope, own, pushes.at(-1)!, onDefault));
    await nextTurn();
  }
  const state = worstState(jobs.map((job) => job.state));
  const absent = onDefault.configurations.flatMap(({ id, suites }) =>
    suites.filter((suite) => !found.some(({ scope, own }) => scope.suite === suite && own.one.id === id)),
  );
  return {
    project: view.project.name,
    branch: branchOf(selection.branch),
    state,
    pushes,
    jobs,
    absent_jobs: absent.length,
  };
}

const sizeOf = ({ runs, stats }: BuildSummary): Size => ({
  runs,
  tests: stats.tests_run + numberOr(stats.tests_passed_unlisted, 0),
});

/** A first push has no push before it to tell how many shards a whole build has. */
async function sizeOnDefault(
  scope: SuiteScope,
  { id }: CataloguedConfiguration,
  onDefault: RunSelection,
): Promise<Size | undefined> {
  const one = onDefault.configurations.find((other) => other.id === id);
  const runs = one ? await readStateRuns(scope.view.tables, onDefault, scope.suite, one, 1) : [];
  const [build] = await readBuilds(scope.view.tables, runs);
  return build && { runs: runs.length, tests: build.result().tests };
}

async function jobOf(
  scope: SuiteScope,
  own: LatestBuilds,
  newestPush: number,
  onDefault: RunSelection,
): Promise<PullJob> {
  const { view, suite, selection } = scope;
  const { configuration } = own.one;
  const builds = await summariesOf(view, own.builds, await awaitedIn(scope, own));
  const [build, summary, before] = [own.builds.at(-1)!, builds.at(-1)!, builds.at(-2)];
  const job = { suite, configuration, builds, failing_tests: 0, failures: [] };
  const size = sizeOf(summary);
  if (size.tests === 0 && (await testCountOf(view.tables, suite)) === 0) return { ...job, state: 'no-tests' };
  if (build.uuid < newestPush) return { ...job, state: 'incomplete' };

  const judged = await judgeRuns(view, configuration, build.runs, [build], true);
  const branch = branchOf(selection.branch);
  const state = jobStateOf({
    failures: judged.failures.filter(({ superseded }) => !superseded),
    unjudged: judged.failing_tests - judged.failures.length,
    tests: size.tests,
    wentWrong: Boolean(summary.empty_runs || summary.doubtful_runs || judged.cut_short),
    isIncomplete:
      Boolean(summary.awaited) ||
      lacksShards(size, before ? sizeOf(before) : await sizeOnDefault(scope, own.one, onDefault)),
    isJudgedByItself: judged.target === branch && isTopicBranch(branch, view.project.defaultBranch.branch),
  });
  return { ...job, ...judged, state };
}
