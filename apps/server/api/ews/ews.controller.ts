import { Controller, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import type { AnswerOf, QueryOf } from '@libs/api/declaring/route';
import { findEwsResults, listEwsTests, uploadEwsResults } from '@libs/api/ews';
import { ReceiveEwsResults } from '@libs/commands/receive-ews-results/receive-ews-results.handler';
import { readEwsUpload } from '@libs/domain/ews/read-ews-upload';
import { FindEwsResults, ListEwsTests } from '@libs/read-models/ews/find-ews-results.query';
import { nowInSeconds } from '@libs/support/clock';
import { sortedDistinct } from '@libs/support/text-order';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { listAsJson, type StreamedAnswer } from '../../http/streamed-answers';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller()
export class EwsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
  ) {}

  @Serves(uploadEwsResults)
  async receive(@Req() request: FastifyRequest): Promise<AnswerOf<typeof uploadEwsResults>> {
    const now = nowInSeconds();
    const { header, found } = readEwsUpload(await this.bodies.fields(request), now);
    await this.writes.waitFor(await this.commands.execute(new ReceiveEwsResults(header, found, now)));
    return { status: 'ok', tests: sortedDistinct(found.results.map(([test]) => test)) };
  }

  @Serves(findEwsResults)
  async results(
    @RouteQuery() parameters: QueryOf<typeof findEwsResults>,
  ): Promise<StreamedAnswer<typeof findEwsResults>> {
    return listAsJson(await this.queries.execute(new FindEwsResults(parameters)));
  }

  @Serves(listEwsTests)
  async tests(@RouteQuery() parameters: QueryOf<typeof listEwsTests>): Promise<StreamedAnswer<typeof listEwsTests>> {
    return listAsJson(await this.queries.execute(new ListEwsTests(parameters)));
  }
}
