import { Controller, Param } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { findClusters, searchMessages } from '@libs/api/clusters';
import type { QueryOf } from '@libs/api/declaring/route';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { FindClusters } from '@libs/read-models/clusters/find-clusters.query';
import { SearchMessages } from '@libs/read-models/clusters/search-messages.query';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { listAsJson, type StreamedAnswer } from '../../http/streamed-answers';

@Controller()
export class ClustersController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(findClusters)
  async clusters(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findClusters>,
  ): Promise<StreamedAnswer<typeof findClusters>> {
    return listAsJson(await this.queries.execute(new FindClusters(unescapeName(suite), parameters)));
  }

  @Serves(searchMessages)
  async messages(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof searchMessages>,
  ): Promise<StreamedAnswer<typeof searchMessages>> {
    return listAsJson(await this.queries.execute(new SearchMessages(unescapeName(suite), parameters)));
  }
}
