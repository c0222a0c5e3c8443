import { Query, QueryHandler } from '@nestjs/cqrs';
import { Journal } from '@libs/event-log/journal';
import { ReadViews } from '../read-view';
import { SkippedTests } from '../shared/tests/skipped-tests';
import { type LoadedUpload, loadUpload, shownUploads } from './shown-uploads';

export class ExportUploads extends Query<{ load: () => Promise<LoadedUpload> }[]> {}

@QueryHandler(ExportUploads)
export class ExportUploadsHandler {
  constructor(
    private readonly views: ReadViews,
    private readonly journal: Journal,
  ) {}

  async execute(): Promise<{ load: () => Promise<LoadedUpload> }[]> {
    const { tables } = await this.views.current();
    return (await shownUploads(tables)).map((run) => ({
      load: async () => ({
        ...(await loadUpload(this.journal, run)),
        skipped: [...(await new SkippedTests(tables).inAny([run]))],
      }),
    }));
  }
}
