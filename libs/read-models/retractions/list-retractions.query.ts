import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Retraction } from '@libs/api/retractions';
import { readAll } from '@libs/read-store/read-store';
import { ReadViews } from '../read-view';
import { retractionsById } from './retractions.projection';

/** Oldest first. */
export class ListRetractions extends Query<Retraction[]> {}

@QueryHandler(ListRetractions)
export class ListRetractionsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(): Promise<Retraction[]> {
    const rows = await readAll((await this.views.current()).tables, retractionsById);
    return rows.map(({ retraction }) => retraction).sort((a, b) => a.made_at - b.made_at);
  }
}
