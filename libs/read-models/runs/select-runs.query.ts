import { Query, QueryHandler } from '@nestjs/cqrs';
import type { RetractedRun } from '@libs/domain/events';
import { suitesToSearch } from '../catalogue/configurations';
import { ReadViews } from '../read-view';
import { readHistories, type RunGroup } from './read-histories';
import { type RunParameters, selectionOf } from './run-selection';
import { runUploads } from './runs.tables';

export type SelectedRuns = RunGroup<RetractedRun & { uuid: number; start_time: number }> & { suite: string };

/** Every run that a query matches: there is no default limit. */
export class SelectRuns extends Query<SelectedRuns[]> {
  constructor(readonly parameters: RunParameters & { suite?: string[] }) {
    super();
  }
}

@QueryHandler(SelectRuns)
export class SelectRunsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: SelectRuns): Promise<SelectedRuns[]> {
    const view = await this.views.current();
    const selection = await selectionOf(view, parameters, Infinity);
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
    return (await Promise.all(bySuite)).flat();
  }
}
