import { Controller, Param } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { findBuilds, findFullHistory } from '@libs/api/builds';
import type { QueryOf } from '@libs/api/declaring/route';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { FindBuilds } from '@libs/read-models/builds/find-builds.query';
import { FindFullHistory } from '@libs/read-models/results/find-full-history.query';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { listAsJson, type StreamedAnswer } from '../../http/streamed-answers';

@Controller()
export class BuildsController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(findBuilds)
  async builds(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findBuilds>,
  ): Promise<StreamedAnswer<typeof findBuilds>> {
    return listAsJson(await this.queries.execute(new FindBuilds(unescapeName(suite), parameters)));
  }

  @Serves(findFullHistory)
  async history(
    @Param('suite') suite: string,
    @Param('test') test: string,
    @RouteQuery() parameters: QueryOf<typeof findFullHistory>,
  ): Promise<StreamedAnswer<typeof findFullHistory>> {
    return listAsJson(await this.queries.execute(new FindFullHistory(unescapeName(suite), test, parameters)));
  }
}
