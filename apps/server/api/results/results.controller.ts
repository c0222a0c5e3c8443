import { Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { IntersectionType } from '@nestjs/swagger';
import type { Share } from '@libs/domain/classification/summary';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { FindFailingTests, FindRunFailures } from '@libs/read-models/failures/find-failures.query';
import { FindLogs } from '@libs/read-models/logs/find-logs.query';
import { FindTestResults } from '@libs/read-models/results/find-test-results.query';
import { SummariseTest } from '@libs/read-models/results/summarise-test.query';
import { FindSuiteResults } from '@libs/read-models/summaries/find-suite-results.query';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { ANY_OBJECT, groupsOf, INTEGER, listOf, mapOf, objectOf, RUN_PLACE, TEXT } from '../../http/openapi/schemas';
import {
  BranchParameter,
  ConfigurationParameters,
  ExactCommitParameters,
  RunsParameters,
} from '../../http/parameters/parameter-groups';
import { Flag, Limit, Texts } from '../../http/parameters/parameter-types';
import { groupsAsJson, listAsJson } from '../../http/streamed-answers';

class SummaryParameters extends IntersectionType(ConfigurationParameters, ExactCommitParameters, BranchParameter) {
  @Limit('How many commits on each side carry weight; 100 by default') limit?: number;
  @Flag('Split each share into expected and unexpected', false) include_expectations?: boolean;
}

class SuiteRunsParameters extends RunsParameters {
  @Texts('Only the tests in this folder, or under this dotted prefix') sub_suite?: string[];
}

class FailuresParameters extends SuiteRunsParameters {
  @Flag('One list of names for all runs, rather than a row for each run', true) collapsed?: boolean;
  @Flag('Leave out the failures that were expected', true) unexpected?: boolean;
}

@Controller('api')
@Access('read')
export class ResultsController {
  constructor(private readonly queries: QueryBus) {}

  @Get('results/:suite')
  @Answers(
    "The totals of a suite's runs, oldest first; the newest 1000 by default",
    groupsOf(objectOf({ ...RUN_PLACE, details: ANY_OBJECT, stats: ANY_OBJECT })),
  )
  async suite(@Param('suite') suite: string, @Query() parameters: SuiteRunsParameters): Promise<StreamableFile> {
    return groupsAsJson(await this.queries.execute(new FindSuiteResults(unescapeName(suite), parameters)));
  }

  @Get('results/:suite/:test')
  @Answers(
    "One test's results, oldest first; the newest 1000 by default",
    groupsOf(
      objectOf({ ...RUN_PLACE, actual: TEXT, expected: TEXT }, { time: { description: 'Milliseconds, as sent' } }),
    ),
  )
  async test(
    @Param('suite') suite: string,
    @Param('test') test: string,
    @Query() parameters: RunsParameters,
  ): Promise<StreamableFile> {
    return groupsAsJson(await this.queries.execute(new FindTestResults(unescapeName(suite), test, parameters)));
  }

  @Get('logs/:suite/:test')
  @Answers("One test's logs, oldest first; the newest 10 by default", groupsOf(objectOf({ ...RUN_PLACE, log: TEXT })))
  async logs(
    @Param('suite') suite: string,
    @Param('test') test: string,
    @Query() parameters: RunsParameters,
  ): Promise<StreamableFile> {
    return groupsAsJson(await this.queries.execute(new FindLogs(unescapeName(suite), test, parameters)));
  }

  @Get('results-summary/:suite/:test')
  @Answers(
    'How likely each result of one test is around a commit, in percent',
    mapOf({ oneOf: [INTEGER, objectOf({}, { expected: INTEGER, unexpected: INTEGER })] }),
  )
  summary(
    @Param('suite') suite: string,
    @Param('test') test: string,
    @Query() parameters: SummaryParameters,
  ): Promise<Record<string, Share>> {
    return this.queries.execute(new SummariseTest(unescapeName(suite), test, parameters));
  }

  @Get('failures/:suite')
  @Answers('The tests that failed; in the newest 1000 runs by default', {
    anyOf: [listOf(TEXT), groupsOf(objectOf(RUN_PLACE))],
  })
  async failures(@Param('suite') suite: string, @Query() parameters: FailuresParameters): Promise<StreamableFile> {
    return parameters.collapsed === false
      ? groupsAsJson(await this.queries.execute(new FindRunFailures(suite, parameters)))
      : listAsJson(await this.queries.execute(new FindFailingTests(suite, parameters)));
  }
}
