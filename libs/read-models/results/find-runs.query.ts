import { Query, QueryHandler } from '@nestjs/cqrs';
import type { ListedRun } from '@libs/api/runs';
import { branchOf } from '@libs/domain/commits/branches';
import { textOr } from '@libs/support/json/values';
import { ReadViews } from '../read-view';
import { latestBuildsOf } from '../shared/builds/latest-builds';
import { overviewOfRuns } from '../shared/builds/overview-of-runs';
import { ALL_TIME, type RunParameters } from '../shared/runs/run-selection';
import { runSummaries } from '../summaries/summaries.tables';
import { type CommitRuns, runsOfNewestCommit } from './commit-runs';

export class FindRuns extends Query<ListedRun[]> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters,
  ) {
    super();
  }
}

@QueryHandler(FindRuns)
export class FindRunsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindRuns): Promise<ListedRun[]> {
    const found = await runsOfNewestCommit(await this.views.current(), suite, parameters);
    return (await Promise.all(found.map(describeRuns))).flat().sort((a, b) => a.start_time - b.start_time);
  }
}

async function describeRuns({ scope, one, runs }: CommitRuns): Promise<ListedRun[]> {
  const { view, selection } = scope;
  const { uuid } = runs[0]!;
  // A re-run may lie outside the times that were asked for.
  const wholeCommit = { ...selection, configurations: [one], uuids: { min: uuid, max: uuid }, times: ALL_TIME };
  const [own] = await latestBuildsOf({ ...scope, selection: wholeCommit }, 1);
  const rows = (await view.tables.getMany(runSummaries, runs)).filter((row) => row !== undefined);
  return (await overviewOfRuns(view.tables, rows, own?.builds ?? [])).map((run, at) => ({
    project: view.project.name,
    branch: branchOf(selection.branch),
    configuration: one.configuration,
    ...run,
    job: textOr(rows[at]!.details.ci_job),
    attempt: textOr(rows[at]!.details.ci_attempt),
  }));
}
