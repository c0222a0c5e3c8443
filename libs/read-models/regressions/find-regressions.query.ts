import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Regression } from '@libs/api/analysis';
import { ReadViews } from '../read-view';
import type { RunParameters } from '../shared/runs/run-selection';
import { scopesOf } from '../shared/timelines/read-timelines';
import { regressionsIn } from './regressions';

const DEFAULT_LIMIT = 100;

export class FindRegressions extends Query<Regression[]> {
  /** `limit` counts regressions here. */
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { status?: string; test?: string[] },
  ) {
    super();
  }
}

@QueryHandler(FindRegressions)
export class FindRegressionsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindRegressions): Promise<Regression[]> {
    const scopes = await scopesOf(await this.views.current(), suite, parameters, DEFAULT_LIMIT);
    const isWanted = ({ status, tests }: Regression): boolean =>
      (parameters.status ?? status) === status && (parameters.test?.some((test) => tests.includes(test)) ?? true);
    const found: Regression[] = [];
    for (const scope of scopes) found.push(...(await regressionsIn(scope, isWanted)));
    return found.sort((a, b) => b.bad_uuid - a.bad_uuid).slice(0, scopes[0]?.selection.limit);
  }
}
