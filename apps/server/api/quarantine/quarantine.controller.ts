import { Controller, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { checkBody } from '@libs/api/declaring/check-input';
import type { AnswerOf, QueryOf } from '@libs/api/declaring/route';
import { findQuarantines, type ListedQuarantine, quarantineTest, releaseTest } from '@libs/api/quarantine';
import { QuarantineTest } from '@libs/commands/quarantine/quarantine-test.handler';
import { ReleaseTest } from '@libs/commands/quarantine/release-test.handler';
import { endOfQuarantine } from '@libs/domain/quarantine';
import { FindQuarantinePlace } from '@libs/read-models/quarantine/find-quarantine-place.query';
import { FindQuarantines } from '@libs/read-models/quarantine/find-quarantines.query';
import { nowInSeconds } from '@libs/support/clock';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller()
export class QuarantineController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
  ) {}

  @Serves(findQuarantines)
  list(@RouteQuery() parameters: QueryOf<typeof findQuarantines>): Promise<ListedQuarantine[]> {
    return this.queries.execute(new FindQuarantines(parameters));
  }

  @Serves(quarantineTest)
  async add(@Req() request: FastifyRequest): Promise<AnswerOf<typeof quarantineTest>> {
    const { suite, test, reason, bug, ...asked } = checkBody(quarantineTest.body, await this.bodies.fields(request));
    const since = nowInSeconds();
    const until = endOfQuarantine(asked, since);
    const { project, isKnown } = await this.queries.execute(new FindQuarantinePlace(suite, test, asked.project));
    const position = await this.commands.execute(
      new QuarantineTest({ project, suite, test, reason, bug, since, until }),
    );
    return { queued: !(await this.writes.waitFor(position)), project, until, ...(!isKnown && { unknown_test: true }) };
  }

  @Serves(releaseTest)
  async release(@Req() request: FastifyRequest): Promise<AnswerOf<typeof releaseTest>> {
    const { suite, test, project: asked } = checkBody(releaseTest.body, await this.bodies.fields(request));
    const { project } = await this.queries.execute(new FindQuarantinePlace(suite, test, asked));
    const position = await this.commands.execute(new ReleaseTest({ project, suite, test, time: nowInSeconds() }));
    return { queued: !(await this.writes.waitFor(position)) };
  }
}
