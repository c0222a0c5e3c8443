import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Measurement } from '@libs/domain/measurements/measurement';
import { compareText } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import { findSeries } from '../shared/measurements/series-names';

type Name = Pick<Measurement, 'test' | 'metric'>;

export class FindSeriesNames extends Query<Name[]> {
  constructor(readonly suite: string) {
    super();
  }
}

@QueryHandler(FindSeriesNames)
export class FindSeriesNamesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite }: FindSeriesNames): Promise<Name[]> {
    const names = await findSeries((await this.views.current()).tables, suite);
    return [...names.values()]
      .map(([test, metric]) => ({ test, metric }))
      .sort((a, b) => compareText(a.test, b.test) || compareText(a.metric, b.metric));
  }
}
