import { setImmediate as nextTurn } from 'node:timers/promises';
import { jobStateOf, lacksShards, worstState } from '@libs/analysis/runs/job-state';
import type { Pull, PullJob } from '@libs/api/pulls';
import type { BuildSummary } from '@libs/api/shared/shapes';
import { branchOf, isTopicBranch } from '@libs/domain/commits/branches';
import { numberOr } from '@libs/support/json/values';
import { awaitedIn } from '../shared/builds/awaited-failures';
import { summariesOf } from '../shared/builds/build-summaries';
import { type LatestBuilds, latestBuildsOf } from '../shared/builds/latest-builds';
import type { ProjectView } from '../shared/projects/project-views';
import { suitesToSearch } from '../shared/runs/configurations';
import { selectionOf } from '../shared/runs/run-selection';
import { testCountOf } from '../shared/tests/test-count';
import type { SuiteScope } from '../shared/timelines/read-timelines';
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
  const jobs: PullJob[] = [];
  for (const { scope, own } of found) {
    if (own.isRetired && own.builds.at(-1)!.uuid < pushes.at(-1)!) continue;
    jobs.push(await jobOf(scope, own, pushes.at(-1)!));
    await nextTurn();
  }
  const state = worstState(jobs.map((job) => job.state));
  return { project: view.project.name, branch: branchOf(selection.branch), state, pushes, jobs };
}

const sizeOf = ({ runs, stats }: BuildSummary): { runs: number; tests: number } => ({
  runs,
  tests: stats.tests_run + numberOr(stats.tests_passed_unlisted, 0),
});

async function jobOf(scope: SuiteScope, own: LatestBuilds, newestPush: number): Promise<PullJob> {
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
    wentWrong: Boolean(summary.empty_runs || summary.doubtful_runs),
    isIncomplete: Boolean(summary.awaited) || lacksShards(size, before && sizeOf(before)),
    isJudgedByItself: judged.target === branch && isTopicBranch(branch, view.project.defaultBranch.branch),
  });
  return { ...job, ...judged, state };
}
