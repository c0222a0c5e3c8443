import { Controller, Param } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { listSubSuites, listSuites, listTests, type SubSuiteListing, type SuiteListing } from '@libs/api/catalogue';
import type { QueryOf } from '@libs/api/declaring/route';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { ListSubSuites } from '@libs/read-models/catalogue/list-sub-suites.query';
import { ListSuites } from '@libs/read-models/catalogue/list-suites.query';
import { ListTests } from '@libs/read-models/catalogue/list-tests.query';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { listAsJson, type StreamedAnswer } from '../../http/streamed-answers';

@Controller()
export class CatalogueController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(listSuites)
  suites(@RouteQuery() parameters: QueryOf<typeof listSuites>): Promise<SuiteListing> {
    return this.queries.execute(new ListSuites(parameters));
  }

  @Serves(listSubSuites)
  subSuites(@Param('suite') suite: string): Promise<SubSuiteListing> {
    return this.queries.execute(new ListSubSuites(unescapeName(suite)));
  }

  @Serves(listTests)
  async tests(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof listTests>,
  ): Promise<StreamedAnswer<typeof listTests>> {
    return listAsJson(await this.queries.execute(new ListTests(unescapeName(suite), parameters)));
  }
}
