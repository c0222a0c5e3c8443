import { Controller, Get, Post, Query, Req, type StreamableFile } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBody, IntersectionType } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { ReceiveEwsResults } from '@libs/commands/receive-ews-results/receive-ews-results.handler';
import { readEwsUpload } from '@libs/domain/ews/read-ews-upload';
import { FindEwsResults, ListEwsTests } from '@libs/read-models/ews/find-ews-results.query';
import { nowInSeconds } from '@libs/support/clock';
import { sortedDistinct } from '@libs/support/text-order';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { ANY_OBJECT, listOf, mapOf, named, NUMBER, objectOf, RUN_PLACE, TEXT } from '../../http/openapi/schemas';
import {
  BranchParameter,
  ConfigurationParameters,
  NoParameters,
  TimeParameters,
} from '../../http/parameters/parameter-groups';
import { Flag, Limit, Text, Texts } from '../../http/parameters/parameter-types';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { listAsJson } from '../../http/streamed-answers';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

class EwsScope {
  @Text('Required') suite?: string;
  @Flag('Flaky rows in place of failures', false) flaky?: boolean;
  @Limit('The most to return; 100 by default') limit?: number;
}

class EwsResultsParameters extends IntersectionType(
  EwsScope,
  ConfigurationParameters,
  TimeParameters,
  BranchParameter,
) {
  @Texts('Required: from 1 to 100 full names') tests?: string[];
}

class EwsTestsParameters extends EwsScope {
  @Texts('The start of a test name') prefixes?: string[];
}

const EWS_UPLOAD = objectOf(
  {
    configuration: named('Configuration'),
    suite: TEXT,
    commits: listOf({ anyOf: [named('Commit'), named('PartialCommit')] }),
    test_results: objectOf({ results: mapOf(ANY_OBJECT) }),
  },
  { timestamp: NUMBER, flaky_type: { type: 'string', nullable: true }, details: ANY_OBJECT, api_key: TEXT },
);

/** WebKit's early warning system tests changes before they land. */
@Controller('api')
@Access('read')
export class EwsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
  ) {}

  @Post('upload/ews')
  @Access('upload', 'fields')
  @ApiBody({ schema: EWS_UPLOAD })
  @Answers(
    'Upload the failures or flakes of a change that has not landed',
    objectOf({ status: TEXT, tests: listOf(TEXT) }),
  )
  async receive(@Query() _: NoParameters, @Req() request: FastifyRequest): Promise<{ status: 'ok'; tests: string[] }> {
    const now = nowInSeconds();
    const { header, found } = readEwsUpload(await this.bodies.fields(request), now);
    await this.writes.waitFor(await this.commands.execute(new ReceiveEwsResults(header, found, now)));
    return { status: 'ok', tests: sortedDistinct(found.results.map(([test]) => test)) };
  }

  @Get('results-ews')
  @Answers(
    'The EWS rows of some tests, oldest first; the latest 100 of each test and configuration by default',
    listOf(
      objectOf({
        test: TEXT,
        configuration: named('Configuration'),
        results: listOf(objectOf({ ...RUN_PLACE, result: ANY_OBJECT }, { details: ANY_OBJECT, flaky_type: TEXT })),
      }),
    ),
  )
  async results(@Query() parameters: EwsResultsParameters): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new FindEwsResults(parameters)));
  }

  @Get('results-ews/tests')
  @Answers('The tests that have EWS rows, sorted', listOf(TEXT))
  async tests(@Query() parameters: EwsTestsParameters): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new ListEwsTests(parameters)));
  }
}
