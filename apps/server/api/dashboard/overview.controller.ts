import { Controller, Get, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { IntersectionType } from '@nestjs/swagger';
import type { Rules } from '@libs/domain/classification/rules';
import { type FoundTest, SearchTests } from '@libs/read-models/catalogue/search-tests.query';
import { ReadViews } from '@libs/read-models/read-view';
import { FindOverview } from '@libs/read-models/summaries/find-overview.query';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { ANY_OBJECT, BOOLEAN, BUILD, listOf, named, objectOf, RUN_PLACE, TEXT } from '../../http/openapi/schemas';
import { NoParameters, RunsParameters, SuiteParameter } from '../../http/parameters/parameter-groups';
import { Limit, Text } from '../../http/parameters/parameter-types';
import { listAsJson } from '../../http/streamed-answers';

class OverviewParameters extends IntersectionType(RunsParameters, SuiteParameter) {}

class SearchParameters extends SuiteParameter {
  @Text('Words that the name must all have, in any case and order')
  q?: string;

  @Limit('The most names to return; 50 by default')
  limit?: number;
}

@Controller('api')
@Access('read')
export class OverviewController {
  constructor(
    private readonly queries: QueryBus,
    private readonly views: ReadViews,
  ) {}

  @Get('overview')
  @Answers(
    'The totals of the latest runs of every suite and configuration, oldest first; 30 by default',
    listOf(
      objectOf(
        {
          project: TEXT,
          branch: TEXT,
          suite: TEXT,
          configuration: named('Configuration'),
          results: listOf(objectOf({ ...RUN_PLACE, stats: ANY_OBJECT }, { sdk: TEXT, superseded: BOOLEAN })),
          builds: listOf(BUILD),
        },
        { retired: BOOLEAN },
      ),
    ),
  )
  async overview(@Query() parameters: OverviewParameters): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new FindOverview(parameters)));
  }

  @Get('search')
  @Answers(
    'Tests of any suite, by any part of their name, the best match first',
    listOf(objectOf({ suite: TEXT, test: TEXT })),
  )
  search(@Query() parameters: SearchParameters): Promise<FoundTest[]> {
    return this.queries.execute(new SearchTests(parameters));
  }

  @Get('rules')
  @Answers('The classification rules that answers are given under', ANY_OBJECT)
  async rules(@Query() _: NoParameters): Promise<Rules> {
    return (await this.views.current()).classifier.rules;
  }
}
