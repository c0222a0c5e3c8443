import { Controller, Get, Param, Post, Query, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBody } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { NameDefaultBranch } from '@libs/commands/name-default-branch/name-default-branch.handler';
import { BRANCH_NAMERS } from '@libs/domain/projects/default-branch';
import { type ListedProject, ListProjects } from '@libs/read-models/projects/list-projects.query';
import { NotFound, quote } from '@libs/support/errors';
import { readName, refuseOtherKeys } from '@libs/support/json/values';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { BOOLEAN, listOf, objectOf, oneOf, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller('api')
export class ProjectsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
  ) {}

  @Get('projects')
  @Access('read')
  @Answers(
    'The projects, by name',
    listOf(
      objectOf({
        name: TEXT,
        repositories: listOf(TEXT),
        suites: listOf(TEXT),
        default_branch: TEXT,
        default_branch_from: oneOf(...BRANCH_NAMERS, 'runs'),
      }),
    ),
  )
  list(@Query() _: NoParameters): Promise<ListedProject[]> {
    return this.queries.execute(new ListProjects());
  }

  @Post('admin/projects/:project')
  @Access('admin', 'fields')
  @ApiBody({ schema: objectOf({ default_branch: TEXT }) })
  @Answers('Set the default branch. With "", it is learnt again', objectOf({ queued: BOOLEAN }))
  async set(
    @Param('project') repository: string,
    @Query() _: NoParameters,
    @Req() request: FastifyRequest,
  ): Promise<{ queued: boolean }> {
    const fields = await this.bodies.fields(request);
    refuseOtherKeys(fields, ['default_branch'], 'the body');
    const branch = fields.default_branch === '' ? '' : readName(fields.default_branch, 'default_branch');
    if (!(await this.list(_)).some(({ repositories }) => repositories.includes(repository)))
      throw new NotFound(`There is no project ${quote(repository)}`);
    const position = await this.commands.execute(new NameDefaultBranch({ repository, branch, by: 'person' }));
    return { queued: !(await this.writes.waitFor(position)) };
  }
}
