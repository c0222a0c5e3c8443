import { Query, QueryHandler } from '@nestjs/cqrs';
import type { ListedArchive } from '@libs/api/archives';
import { ReadViews } from '../read-view';
import { suitesToSearch } from '../shared/runs/configurations';
import { readHistories } from '../shared/runs/read-histories';
import { type RunParameters, type RunSelection, selectionOf } from '../shared/runs/run-selection';
import { runArchives } from './archives.projection';

const DEFAULT_LIMIT = 2;

type FoundArchive = Omit<ListedArchive, 'path'>;

export class FindArchives extends Query<FoundArchive[]> {
  /** Those that arrived before `keptSince` have expired. */
  constructor(
    readonly parameters: RunParameters & { suite?: string[] },
    readonly keptSince: number,
  ) {
    super();
  }
}

@QueryHandler(FindArchives)
export class FindArchivesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters, keptSince }: FindArchives): Promise<FoundArchive[]> {
    const view = await this.views.current();
    // The index by time has only runs, and an archive needs none.
    const selection: RunSelection = { ...(await selectionOf(view, parameters, DEFAULT_LIMIT)), order: 'commit' };
    const found: FoundArchive[] = [];
    for (const suite of suitesToSearch(selection.configurations, parameters.suite)) {
      const groups = await readHistories(view.tables, selection, suite, {
        table: runArchives,
        pick: ({ uuid, startTime, digest, size, receivedAt }) =>
          receivedAt < keptSince ? undefined : { uuid, start_time: startTime, digest, size },
      });
      for (const { configuration, results } of groups)
        for (const archive of results) found.push({ suite, configuration, ...archive });
    }
    return found;
  }
}
