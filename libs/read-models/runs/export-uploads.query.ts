import { Query, QueryHandler } from '@nestjs/cqrs';
import { Journal } from '@libs/event-log/journal';
import { ReadViews } from '../read-view';
import { type LoadedUpload, loadUpload, shownUploads } from './shown-uploads';

export class ExportUploads extends Query<{ load: () => Promise<LoadedUpload> }[]> {}

@QueryHandler(ExportUploads)
export class ExportUploadsHandler {
  constructor(
    private readonly views: ReadViews,
    private readonly journal: Journal,
  ) {}

  async execute(): Promise<{ load: () => Promise<LoadedUpload> }[]> {
    const addresses = await shownUploads((await this.views.current()).tables);
    return addresses.map((address) => ({ load: () => loadUpload(this.journal, address) }));
  }
}
