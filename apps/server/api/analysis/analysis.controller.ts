import { Controller, Get, Param, Post, Query, Req, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBody, IntersectionType } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { readVerdictQuestion } from '@libs/analysis/verdicts/question';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { Journal } from '@libs/event-log/journal';
import {
  FindStaleExpectations,
  type StaleExpectations,
} from '@libs/read-models/expectations/find-stale-expectations.query';
import { FindFlakyTests } from '@libs/read-models/flaky-tests/find-flaky-tests.query';
import { FindOutages } from '@libs/read-models/outages/find-outages.query';
import { FindRegressions } from '@libs/read-models/regressions/find-regressions.query';
import { Compare } from '@libs/read-models/results/compare.query';
import { FindVerdicts } from '@libs/read-models/verdicts/find-verdicts.query';
import { Investigate } from '@libs/read-models/verdicts/investigate.query';
import { markedStale, type Verdicts } from '@libs/read-models/verdicts/verdicts';
import { Freshness } from '@libs/replay/freshness';
import { Unavailable } from '@libs/support/errors';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { listOf } from '../../http/openapi/schemas';
import {
  BranchParameter,
  CommitRangeParameters,
  ConfigurationParameters,
  ExactCommitParameters,
  NoParameters,
  RunsParameters,
} from '../../http/parameters/parameter-groups';
import { Choice, Flag, Limit, Texts } from '../../http/parameters/parameter-types';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { listAsJson } from '../../http/streamed-answers';
import {
  COMPARISON,
  FLAKY_TEST,
  INVESTIGATION,
  OUTAGE,
  REGRESSION,
  STALE_EXPECTATIONS,
  VERDICT_QUESTION,
  VERDICTS,
} from './analysis-schemas';
import { CompareParameters, sideOf } from './compare-parameters';

class AnalysisParameters extends IntersectionType(
  ConfigurationParameters,
  ExactCommitParameters,
  CommitRangeParameters,
  BranchParameter,
) {
  @Limit('The most entries to return') limit?: number;
}

class RegressionsParameters extends AnalysisParameters {
  @Choice('Only those that are so', ['open', 'fixed', 'removed']) status?: string;
  @Texts('Only those that have this test') test?: string[];
}

class OutagesParameters extends AnalysisParameters {
  @Choice('Only those that are so', ['open', 'closed']) status?: string;
}

class FlakyParameters extends AnalysisParameters {
  @Flag('Leave out the tests whose expectations allow for their flakes', false) unexpected?: boolean;
}

class ExpectationsParameters extends AnalysisParameters {
  @Limit('For how many runs in a row an expectation must have been wrong; 10 by default') runs?: number;
}

class InvestigateParameters extends RunsParameters {
  @Flag('Leave out the failures that were expected', true)
  unexpected?: boolean;
}

@Controller('api')
@Access('read')
export class AnalysisController {
  constructor(
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly journal: Journal,
    private readonly freshness: Freshness,
  ) {}

  @Post('verdicts/:suite')
  @Access('check', 'fields')
  @ApiBody({ schema: VERDICT_QUESTION })
  @Answers(
    'Whether each failure of a change is new, already failing at its base, or flaky. Nothing is stored',
    VERDICTS,
  )
  async verdicts(
    @Param('suite') suite: string,
    @Query() _: NoParameters,
    @Req() request: FastifyRequest,
  ): Promise<Verdicts> {
    const query = new FindVerdicts(unescapeName(suite), readVerdictQuestion(await this.bodies.fields(request)));
    const stale = await this.catchUp();
    const verdicts = await this.queries.execute(query);
    return stale ? markedStale(verdicts, stale) : verdicts;
  }

  @Get('investigate/:suite')
  @Answers(
    "The failures of stored runs, with their verdicts; those of each configuration's latest commit by default",
    listOf(INVESTIGATION),
  )
  async investigate(
    @Param('suite') suite: string,
    @Query() parameters: InvestigateParameters,
  ): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new Investigate(unescapeName(suite), parameters)));
  }

  @Get('regressions/:suite')
  @Answers(
    'Tests that got worse, with the commits that may be to blame, newest first; 100 by default',
    listOf(REGRESSION),
  )
  async regressions(
    @Param('suite') suite: string,
    @Query() parameters: RegressionsParameters,
  ): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new FindRegressions(unescapeName(suite), parameters)));
  }

  @Get('outages/:suite')
  @Answers('Stretches of runs in which most tests failed or vanished, newest first; 100 by default', listOf(OUTAGE))
  async outages(@Param('suite') suite: string, @Query() parameters: OutagesParameters): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new FindOutages(unescapeName(suite), parameters)));
  }

  @Get('flaky/:suite')
  @Answers('Flaky tests, the worst first; 100 by default', listOf(FLAKY_TEST))
  async flaky(@Param('suite') suite: string, @Query() parameters: FlakyParameters): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new FindFlakyTests(unescapeName(suite), parameters)));
  }

  @Get('expectations/:suite')
  @Answers(
    'Tests marked as failing that keep passing, and unmarked ones that keep failing; 1000 of each by default',
    STALE_EXPECTATIONS,
  )
  expectations(@Param('suite') suite: string, @Query() parameters: ExpectationsParameters): Promise<StaleExpectations> {
    return this.queries.execute(new FindStaleExpectations(unescapeName(suite), parameters));
  }

  @Get('compare/:suite')
  @Answers('What changed between two commits, branches or configurations', listOf(COMPARISON))
  async compare(@Param('suite') suite: string, @Query() parameters: CompareParameters): Promise<StreamableFile> {
    const query = new Compare(unescapeName(suite), parameters, sideOf(parameters, 'base'), sideOf(parameters, 'head'));
    return listAsJson(await this.queries.execute(query));
  }

  /** The run that is missing may be the one that fixed a test at the base. Returns why some may be missing. */
  private catchUp(): Promise<string | undefined> {
    return this.journal.log.head().then(
      (head) => this.freshness.catchUp(head),
      (error: unknown) => {
        if (!(error instanceof Unavailable)) throw error;
        return `The read models may lack what was uploaded last. ${error.message}`;
      },
    );
  }
}
