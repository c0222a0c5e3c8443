import { Controller, Param } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { QueryOf } from '@libs/api/declaring/route';
import { findPull, findPulls, type ListedPull, type Pull } from '@libs/api/pulls';
import { findRuns, findRunTests, type ListedRun, type RunTests } from '@libs/api/runs';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { FindRunTests } from '@libs/read-models/results/find-run-tests.query';
import { FindRuns } from '@libs/read-models/results/find-runs.query';
import { FindPull } from '@libs/read-models/verdicts/find-pull.query';
import { FindPulls } from '@libs/read-models/verdicts/find-pulls.query';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';

@Controller()
export class RunsController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(findRuns)
  runs(@Param('suite') suite: string, @RouteQuery() parameters: QueryOf<typeof findRuns>): Promise<ListedRun[]> {
    return this.queries.execute(new FindRuns(unescapeName(suite), parameters));
  }

  @Serves(findRunTests)
  tests(@Param('suite') suite: string, @RouteQuery() parameters: QueryOf<typeof findRunTests>): Promise<RunTests> {
    return this.queries.execute(new FindRunTests(unescapeName(suite), parameters));
  }

  @Serves(findPull)
  pull(@RouteQuery() parameters: QueryOf<typeof findPull>): Promise<Pull[]> {
    return this.queries.execute(new FindPull(parameters));
  }

  @Serves(findPulls)
  pulls(@RouteQuery() parameters: QueryOf<typeof findPulls>): Promise<ListedPull[]> {
    return this.queries.execute(new FindPulls(parameters));
  }
}
