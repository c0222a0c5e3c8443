import { Query, QueryHandler } from '@nestjs/cqrs';
import { type Alert, ANY_SUITE } from '@libs/domain/alerts/alert';
import { readAll } from '@libs/read-store/read-store';
import { ReadViews } from '../read-view';
import { announcedAlerts } from './alerts.projection';

/** All that has been announced of one project's suite. */
export class FindAlerts extends Query<Alert[]> {
  constructor(readonly place: { project: string; suite: string }) {
    super();
  }
}

@QueryHandler(FindAlerts)
export class FindAlertsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ place: { project, suite } }: FindAlerts): Promise<Alert[]> {
    const { tables } = await this.views.current();
    const scans = [suite, ANY_SUITE].map((scope) => readAll(tables, announcedAlerts, { where: { project, scope } }));
    return (await Promise.all(scans)).flat().map(({ alert }) => alert);
  }
}
