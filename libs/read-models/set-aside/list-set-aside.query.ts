import { Query, QueryHandler } from '@nestjs/cqrs';
import type { SetAsideUpload } from '@libs/api/set-aside';
import { readAll } from '@libs/read-store/read-store';
import { ReadViews } from '../read-view';
import { setAsideUploads } from './set-aside.tables';

export interface SetAsideEntry {
  stream: string;
  partition: string;
  upload: SetAsideUpload;
}

/** In the order of the log. */
export class ListSetAside extends Query<SetAsideEntry[]> {}

@QueryHandler(ListSetAside)
export class ListSetAsideHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(): Promise<SetAsideEntry[]> {
    const rows = await readAll((await this.views.current()).tables, setAsideUploads);
    return rows.sort((a, b) => (a.position < b.position ? -1 : 1));
  }
}
