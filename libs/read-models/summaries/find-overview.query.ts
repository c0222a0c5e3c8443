import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler } from '@nestjs/cqrs';
import type { SuiteOverview } from '@libs/api/overview';
import { branchOf } from '@libs/domain/commits/branches';
import { withoutBlanks } from '@libs/domain/commits/commit-selector';
import { ReadViews } from '../read-view';
import { awaitedIn } from '../shared/builds/awaited-failures';
import { summariesOf } from '../shared/builds/build-summaries';
import { latestBuildsOf } from '../shared/builds/latest-builds';
import { overviewOfRuns } from '../shared/builds/overview-of-runs';
import { Projects } from '../shared/projects/project-views';
import { readRuns } from '../shared/runs/read-histories';
import type { RunParameters } from '../shared/runs/run-selection';
import { scopesOf } from '../shared/timelines/read-timelines';
import { runSummaries } from './summaries.tables';

const DEFAULT_LIMIT = 30;

/** The latest runs of every project, suite and configuration. */
export class FindOverview extends Query<SuiteOverview[]> {
  constructor(readonly parameters: RunParameters & { suite?: string[] }) {
    super();
  }
}

@QueryHandler(FindOverview)
export class FindOverviewHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindOverview): Promise<SuiteOverview[]> {
    const whole = await this.views.current();
    const overviews: SuiteOverview[] = [];
    for (const suite of withoutBlanks(parameters.suite) ?? (await Projects.read(whole)).suites) {
      for (const scope of await scopesOf(whole, suite, parameters, DEFAULT_LIMIT)) {
        const { view, selection } = scope;
        for (const own of await latestBuildsOf(scope, selection.limit)) {
          overviews.push({
            project: view.project.name,
            branch: branchOf(selection.branch),
            suite,
            configuration: own.one.configuration,
            results: await overviewOfRuns(
              view.tables,
              await readRuns(view.tables, selection, suite, own.one, runSummaries),
              own.builds,
            ),
            builds: await summariesOf(view, own.builds, await awaitedIn(scope, own)),
            ...(own.isRetired && { retired: true }),
          });
        }
        await nextTurn();
      }
    }
    return overviews;
  }
}
