import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { QueryOf } from '@libs/api/declaring/route';
import { findOverview, type FoundTest, getRules, searchTests } from '@libs/api/overview';
import type { Rules } from '@libs/domain/classification/rules';
import { SearchTests } from '@libs/read-models/catalogue/search-tests.query';
import { ReadViews } from '@libs/read-models/read-view';
import { FindOverview } from '@libs/read-models/summaries/find-overview.query';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { listAsJson, type StreamedAnswer } from '../../http/streamed-answers';

@Controller()
export class OverviewController {
  constructor(
    private readonly queries: QueryBus,
    private readonly views: ReadViews,
  ) {}

  @Serves(findOverview)
  async overview(@RouteQuery() parameters: QueryOf<typeof findOverview>): Promise<StreamedAnswer<typeof findOverview>> {
    return listAsJson(await this.queries.execute(new FindOverview(parameters)));
  }

  @Serves(searchTests)
  search(@RouteQuery() parameters: QueryOf<typeof searchTests>): Promise<FoundTest[]> {
    return this.queries.execute(new SearchTests(parameters));
  }

  @Serves(getRules)
  async rules(): Promise<Rules> {
    return (await this.views.current()).classifier.rules;
  }
}
