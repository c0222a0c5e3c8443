import { Controller, Post, Query, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBody } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { RenameTest } from '@libs/commands/rename-test/rename-test.handler';
import { LIMITS } from '@libs/domain/limits';
import { readSuite } from '@libs/domain/uploads/read-upload';
import { ListTests } from '@libs/read-models/catalogue/list-tests.query';
import { InvalidInput, NotFound, quote, TooLarge } from '@libs/support/errors';
import { optional, readText, refuseOtherKeys } from '@libs/support/json/values';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { BOOLEAN, objectOf, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller('api/admin/renames')
@Access('admin', 'fields')
export class RenamesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
  ) {}

  @Post()
  @ApiBody({ schema: objectOf({ suite: TEXT, to: TEXT }, { from: TEXT }) })
  @Answers('Say that a test used to have another name. Without from, take that back', objectOf({ queued: BOOLEAN }))
  async rename(@Query() _: NoParameters, @Req() request: FastifyRequest): Promise<{ queued: boolean }> {
    const fields = await this.bodies.fields(request);
    refuseOtherKeys(fields, ['suite', 'from', 'to'], 'the body');
    const [suite, to] = [readSuite(fields.suite), readText(fields.to, 'to').toWellFormed()];
    const from = optional(fields.from, 'from', readText)?.toWellFormed();
    if (to === '' || to === from) throw new InvalidInput('to must be a name, and another one than from');
    if (Buffer.byteLength(to) > LIMITS.testNameBytes)
      throw new TooLarge(`to is longer than the limit of ${LIMITS.testNameBytes} bytes (testNameBytes)`);
    // The new name need not have run yet: the change that brings it may be waiting for this.
    if (from !== undefined && !(await this.queries.execute(new ListTests(suite, { test: [from] }))).includes(from))
      throw new NotFound(`No run of ${quote(suite)} has had the test ${quote(from)}`);
    return { queued: !(await this.writes.waitFor(await this.commands.execute(new RenameTest({ suite, from, to })))) };
  }
}
