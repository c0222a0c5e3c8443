import { Controller, Param, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { readVerdictQuestion } from '@libs/analysis/verdicts/question';
import {
  findFlakyTests,
  findOutages,
  findRegressions,
  findStaleExpectations,
  type StaleExpectations,
} from '@libs/api/analysis';
import { compare } from '@libs/api/comparisons';
import type { QueryOf } from '@libs/api/declaring/route';
import { findVerdicts, investigate, type Verdicts } from '@libs/api/verdicts';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { Journal } from '@libs/event-log/journal';
import { FindStaleExpectations } from '@libs/read-models/expectations/find-stale-expectations.query';
import { FindFlakyTests } from '@libs/read-models/flaky-tests/find-flaky-tests.query';
import { FindOutages } from '@libs/read-models/outages/find-outages.query';
import { FindRegressions } from '@libs/read-models/regressions/find-regressions.query';
import { Compare } from '@libs/read-models/results/compare.query';
import { FindVerdicts } from '@libs/read-models/verdicts/find-verdicts.query';
import { Investigate } from '@libs/read-models/verdicts/investigate.query';
import { markedStale } from '@libs/read-models/verdicts/verdicts';
import { Freshness } from '@libs/replay/freshness';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { listAsJson, type StreamedAnswer } from '../../http/streamed-answers';
import { sideOf } from './compare-sides';

@Controller()
export class AnalysisController {
  constructor(
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly journal: Journal,
    private readonly freshness: Freshness,
  ) {}

  @Serves(findVerdicts)
  async verdicts(@Param('suite') suite: string, @Req() request: FastifyRequest): Promise<Verdicts> {
    const query = new FindVerdicts(unescapeName(suite), readVerdictQuestion(await this.bodies.fields(request)));
    // The run that is missing may be the one that fixed a test at the base.
    const stale = await this.freshness.catchUpWith(this.journal.log);
    const verdicts = await this.queries.execute(query);
    return stale ? markedStale(verdicts, stale) : verdicts;
  }

  @Serves(investigate)
  async investigate(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof investigate>,
  ): Promise<StreamedAnswer<typeof investigate>> {
    return listAsJson(await this.queries.execute(new Investigate(unescapeName(suite), parameters)));
  }

  @Serves(findRegressions)
  async regressions(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findRegressions>,
  ): Promise<StreamedAnswer<typeof findRegressions>> {
    return listAsJson(await this.queries.execute(new FindRegressions(unescapeName(suite), parameters)));
  }

  @Serves(findOutages)
  async outages(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findOutages>,
  ): Promise<StreamedAnswer<typeof findOutages>> {
    return listAsJson(await this.queries.execute(new FindOutages(unescapeName(suite), parameters)));
  }

  @Serves(findFlakyTests)
  async flaky(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findFlakyTests>,
  ): Promise<StreamedAnswer<typeof findFlakyTests>> {
    return listAsJson(await this.queries.execute(new FindFlakyTests(unescapeName(suite), parameters)));
  }

  @Serves(findStaleExpectations)
  expectations(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findStaleExpectations>,
  ): Promise<StaleExpectations> {
    return this.queries.execute(new FindStaleExpectations(unescapeName(suite), parameters));
  }

  @Serves(compare)
  async compare(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof compare>,
  ): Promise<StreamedAnswer<typeof compare>> {
    const query = new Compare(unescapeName(suite), parameters, sideOf(parameters, 'base'), sideOf(parameters, 'head'));
    return listAsJson(await this.queries.execute(query));
  }
}
