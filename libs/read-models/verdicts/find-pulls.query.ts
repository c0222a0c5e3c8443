import { Query, QueryHandler } from '@nestjs/cqrs';
import type { ListedPull, Pull } from '@libs/api/pulls';
import { branchOf } from '@libs/domain/commits/branches';
import { compareText } from '@libs/support/text-order';
import { configurations } from '../catalogue/catalogue.tables';
import { commitsByUuid } from '../commits/commits.tables';
import { type ReadView, ReadViews } from '../read-view';
import { Projects, type ProjectView } from '../shared/projects/project-views';
import { pullOf } from './pull-jobs';

const LIMIT = { usual: 20, most: 200 };
/** The one before the newest tells whether a shard is missing. */
const PUSHES = 2;

interface TestedBranch {
  view: ProjectView;
  branch: string;
  lastRun: number;
}

export class FindPulls extends Query<ListedPull[]> {
  constructor(readonly parameters: { project?: string; branches?: boolean; limit?: number }) {
    super();
  }
}

@QueryHandler(FindPulls)
export class FindPullsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters: { project, branches, limit = LIMIT.usual } }: FindPulls): Promise<ListedPull[]> {
    const whole = await this.views.current();
    const views = (await Projects.read(whole)).all(project);
    const listed: ListedPull[] = [];
    for (const tested of await testedBranches(whole, views, branches ? undefined : 'pull/')) {
      // A branch may have only an archive.
      const pull = await pullOf(tested.view, [tested.branch], PUSHES);
      if (pull && listed.push(await summaryOf(tested, pull)) === Math.min(limit, LIMIT.most)) break;
    }
    return listed;
  }
}

/** The most recently tested first, without tags and default branches. */
async function testedBranches(
  { tables }: ReadView,
  views: readonly ProjectView[],
  startsWith?: string,
): Promise<TestedBranch[]> {
  const found = new Map<string, TestedBranch>();
  for await (const page of tables.scan(configurations, { startsWith })) {
    for (const row of page) {
      const branch = branchOf(row.branch);
      const view = views.find(({ project }) => project.repositorySets.includes(row.repositorySet));
      if (!view || branch === view.project.defaultBranch.branch || branch.startsWith('tags/')) continue;
      const key = JSON.stringify([view.project.name, branch]);
      const lastRun = Math.max(found.get(key)?.lastRun ?? 0, ...row.suites.map(([, time]) => time));
      found.set(key, { view, branch, lastRun });
    }
  }
  return [...found.values()].sort((a, b) => b.lastRun - a.lastRun || compareText(a.branch, b.branch));
}

async function summaryOf(
  { view, lastRun }: TestedBranch,
  { pushes, jobs, absent_jobs, ...pull }: Pull,
): Promise<ListedPull> {
  const places = view.project.repositories.map((repository) => ({
    repository,
    branch: pull.branch,
    uuid: pushes.at(-1)!,
  }));
  const newlyFailing = jobs.flatMap(({ suite, failures }) =>
    failures
      .filter(({ verdict, superseded, quarantine }) => verdict === 'new' && !superseded && !quarantine)
      .map(({ test }) => JSON.stringify([suite, test])),
  );
  return {
    ...pull,
    start_time: lastRun,
    commit: (await view.tables.getMany(commitsByUuid, places)).find(Boolean)?.commit,
    jobs: jobs.map(({ state }) => state),
    new_failures: new Set(newlyFailing).size,
  };
}
