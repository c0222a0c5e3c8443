import { Query, QueryHandler } from '@nestjs/cqrs';
import type { RunGroup } from '@libs/api/shared/shapes';
import { lastUuidAt } from '@libs/domain/commits/commit';
import { matchesConfiguration } from '@libs/domain/configurations/configuration-filter';
import type { RetractedRun } from '@libs/domain/events';
import { readAll } from '@libs/read-store/read-store';
import { type ReadView, ReadViews } from '../read-view';
import { runUploads } from '../runs/runs.tables';
import { setAsideUploads } from '../set-aside/set-aside.tables';
import { inProject } from '../shared/projects/project-views';
import { suitesToSearch } from '../shared/runs/configurations';
import { isSelected, readHistories } from '../shared/runs/read-histories';
import { ALL_TIME, type RunParameters, type RunSelection, selectionOf } from '../shared/runs/run-selection';

export type SelectedRuns = RunGroup<RetractedRun & { uuid: number; start_time: number }> & { suite: string };

/** Every run that a query matches, with no default limit. Those that other queries cannot show yet are among them. */
export class SelectRuns extends Query<SelectedRuns[]> {
  constructor(readonly parameters: RunParameters & { suite?: string[] }) {
    super();
  }
}

@QueryHandler(SelectRuns)
export class SelectRunsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: SelectRuns): Promise<SelectedRuns[]> {
    const [view] = await inProject(await this.views.current(), parameters);
    const selection = await selectionOf(view, parameters, Infinity);
    // A bot with a wrong clock is a reason to retract, so an open range reaches into the future.
    if (selection.uuids.max === lastUuidAt(view.now)) selection.uuids.max = ALL_TIME.max;
    const bySuite = suitesToSearch(selection.configurations, parameters.suite).map(async (suite) => {
      const groups = await readHistories(view.tables, selection, suite, {
        table: runUploads,
        pick: ({ stream, branch, uploadId, uuid, startTime }) => ({
          stream,
          partition: branch,
          uploadId,
          uuid,
          start_time: startTime,
        }),
      });
      return groups.map((group) => ({ ...group, suite }));
    });
    return (await Promise.all([...bySuite, selectSetAside(view, selection, parameters.suite)])).flat();
  }
}

async function selectSetAside(
  { tables, project }: ReadView,
  selection: RunSelection,
  suites?: string[],
): Promise<SelectedRuns[]> {
  return (await readAll(tables, setAsideUploads)).flatMap(({ stream, partition, repositorySet, upload }) => {
    const { id: uploadId, suite, configuration, uuid, start_time } = upload;
    const matches =
      partition === selection.branch &&
      (project?.repositorySets.includes(repositorySet) ?? true) &&
      (suites?.includes(suite) ?? true) &&
      matchesConfiguration(selection.filter, configuration) &&
      isSelected({ uuid, startTime: start_time, sdk: configuration.sdk ?? '' }, selection);
    return matches ? [{ suite, configuration, results: [{ stream, partition, uploadId, uuid, start_time }] }] : [];
  });
}
