import { Query, QueryHandler } from '@nestjs/cqrs';
import { Journal } from '@libs/event-log/journal';
import { ReadViews } from '../read-view';
import { suitesToSearch } from '../shared/runs/configurations';
import { readHistories } from '../shared/runs/read-histories';
import { type RunParameters, selectionOf } from '../shared/runs/run-selection';
import { runUploads } from './runs.tables';
import { type LoadedUpload, loadUpload } from './shown-uploads';

const DEFAULT_LIMIT = 100;

/** Bodies can be huge, so each is fetched from the log only when asked for. */
export interface FoundUpload {
  stream: string;
  partition: string;
  load: () => Promise<LoadedUpload>;
}

export class FindUploads extends Query<FoundUpload[]> {
  constructor(readonly parameters: RunParameters & { suite?: string[] }) {
    super();
  }
}

@QueryHandler(FindUploads)
export class FindUploadsHandler {
  constructor(
    private readonly views: ReadViews,
    private readonly journal: Journal,
  ) {}

  async execute({ parameters }: FindUploads): Promise<FoundUpload[]> {
    const view = await this.views.current();
    const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
    const found: FoundUpload[] = [];
    for (const suite of suitesToSearch(selection.configurations, parameters.suite)) {
      // As upstream counts: the limit is for each configuration, less all that earlier suites returned.
      const limit = selection.limit - found.length;
      if (limit <= 0) break;
      const groups = await readHistories(view.tables, { ...selection, limit }, suite, {
        table: runUploads,
        pick: (row) => ({ stream: row.stream, partition: row.branch, load: () => loadUpload(this.journal, row) }),
      });
      for (const { results } of groups) for (const upload of results.reverse()) found.push(upload);
    }
    return found;
  }
}
