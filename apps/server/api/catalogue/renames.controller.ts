import { Controller, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { checkBody } from '@libs/api/declaring/check-input';
import type { AnswerOf } from '@libs/api/declaring/route';
import { renameTest } from '@libs/api/renames';
import { RenameTest } from '@libs/commands/rename-test/rename-test.handler';
import { LIMITS } from '@libs/domain/limits';
import { ListTests } from '@libs/read-models/catalogue/list-tests.query';
import { InvalidInput, NotFound, quote, TooLarge } from '@libs/support/errors';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Serves } from '../../http/serves.decorator';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller()
export class RenamesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
  ) {}

  @Serves(renameTest)
  async rename(@Req() request: FastifyRequest): Promise<AnswerOf<typeof renameTest>> {
    const { suite, from, to } = checkBody(renameTest.body, await this.bodies.fields(request));
    if (to === '' || to === from) throw new InvalidInput('to must be a name, and another one than from');
    if (Buffer.byteLength(to) > LIMITS.testNameBytes)
      throw new TooLarge(`to is longer than the limit of ${LIMITS.testNameBytes} bytes (testNameBytes)`);
    // The new name need not have run yet: the change that brings it may be waiting for this.
    if (from !== undefined && !(await this.queries.execute(new ListTests(suite, { test: [from] }))).includes(from))
      throw new NotFound(`No run of ${quote(suite)} has had the test ${quote(from)}`);
    return { queued: !(await this.writes.waitFor(await this.commands.execute(new RenameTest({ suite, from, to })))) };
  }
}
