import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Run } from '@libs/domain/uploads/run';
import { decompressBody } from '@libs/domain/uploads/body-codec';
import { Journal } from '@libs/event-log/journal';
import { suitesToSearch } from '../catalogue/configurations';
import { ReadViews } from '../read-view';
import { readHistories } from './read-histories';
import { type RunParameters, selectionOf } from './run-selection';
import { runUploads, type UploadAddress } from './runs.tables';

const DEFAULT_LIMIT = 100;

/** Bodies can be huge, so each is fetched from the log only when asked for. */
export interface FoundUpload {
  stream: string;
  partition: string;
  load(): Promise<{ run: Run; testResultsJson: () => Promise<Buffer> }>;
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
        pick: (row) => ({ stream: row.stream, partition: row.branch, load: () => this.load(row) }),
      });
      for (const { results } of groups) for (const upload of results.reverse()) found.push(upload);
    }
    return found;
  }

  private async load({ stream, uploadId, resultsStart, resultsEnd }: UploadAddress): ReturnType<FoundUpload['load']> {
    const upload = await this.journal.readUpload(stream, uploadId);
    const { configuration, suite, commits, timestamp, body } = upload.data;
    return {
      run: { configuration, suite, commits, timestamp },
      testResultsJson: async () =>
        (await decompressBody(await upload.loadAttachment(), body)).subarray(resultsStart, resultsEnd),
    };
  }
}
