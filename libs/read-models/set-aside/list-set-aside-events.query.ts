import { Query, QueryHandler } from '@nestjs/cqrs';
import { readAll } from '@libs/read-store/read-store';
import { ReadViews } from '../read-view';
import { type SetAsideEvent, setAsideEvents } from './set-aside-events';

/** In the order of the log. */
export class ListSetAsideEvents extends Query<SetAsideEvent[]> {}

@QueryHandler(ListSetAsideEvents)
export class ListSetAsideEventsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(): Promise<SetAsideEvent[]> {
    const rows = await readAll((await this.views.current()).tables, setAsideEvents);
    return rows.map(({ stream, revision, cause }) => ({ stream, revision, cause }));
  }
}
