import { Controller, Param } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { QueryOf } from '@libs/api/declaring/route';
import { findFailures, findLogs, findSuiteResults, findTestResults, summariseTest } from '@libs/api/results';
import type { Share } from '@libs/domain/classification/summary';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { FindFailingTests, FindRunFailures } from '@libs/read-models/failures/find-failures.query';
import { FindLogs } from '@libs/read-models/logs/find-logs.query';
import { FindTestResults } from '@libs/read-models/results/find-test-results.query';
import { SummariseTest } from '@libs/read-models/results/summarise-test.query';
import { FindSuiteResults } from '@libs/read-models/summaries/find-suite-results.query';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { groupsAsJson, listAsJson, type StreamedAnswer } from '../../http/streamed-answers';

@Controller()
export class ResultsController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(findSuiteResults)
  async suite(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findSuiteResults>,
  ): Promise<StreamedAnswer<typeof findSuiteResults>> {
    return groupsAsJson(await this.queries.execute(new FindSuiteResults(unescapeName(suite), parameters)));
  }

  @Serves(findTestResults)
  async test(
    @Param('suite') suite: string,
    @Param('test') test: string,
    @RouteQuery() parameters: QueryOf<typeof findTestResults>,
  ): Promise<StreamedAnswer<typeof findTestResults>> {
    return groupsAsJson(await this.queries.execute(new FindTestResults(unescapeName(suite), test, parameters)));
  }

  @Serves(findLogs)
  async logs(
    @Param('suite') suite: string,
    @Param('test') test: string,
    @RouteQuery() parameters: QueryOf<typeof findLogs>,
  ): Promise<StreamedAnswer<typeof findLogs>> {
    return groupsAsJson(await this.queries.execute(new FindLogs(unescapeName(suite), test, parameters)));
  }

  @Serves(summariseTest)
  summary(
    @Param('suite') suite: string,
    @Param('test') test: string,
    @RouteQuery() parameters: QueryOf<typeof summariseTest>,
  ): Promise<Record<string, Share>> {
    return this.queries.execute(new SummariseTest(unescapeName(suite), test, parameters));
  }

  @Serves(findFailures)
  async failures(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findFailures>,
  ): Promise<StreamedAnswer<typeof findFailures>> {
    return parameters.collapsed === false
      ? groupsAsJson(await this.queries.execute(new FindRunFailures(suite, parameters)))
      : listAsJson(await this.queries.execute(new FindFailingTests(suite, parameters)));
  }
}
