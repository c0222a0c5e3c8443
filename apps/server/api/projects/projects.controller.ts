import { Controller, Param, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { checkBody } from '@libs/api/declaring/check-input';
import type { AnswerOf } from '@libs/api/declaring/route';
import { type ListedProject, listProjects, setDefaultBranch } from '@libs/api/projects';
import { NameDefaultBranch } from '@libs/commands/name-default-branch/name-default-branch.handler';
import { ListProjects } from '@libs/read-models/projects/list-projects.query';
import { NotFound, quote } from '@libs/support/errors';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Serves } from '../../http/serves.decorator';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller()
export class ProjectsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
  ) {}

  @Serves(listProjects)
  list(): Promise<ListedProject[]> {
    return this.queries.execute(new ListProjects());
  }

  @Serves(setDefaultBranch)
  async set(
    @Param('project') repository: string,
    @Req() request: FastifyRequest,
  ): Promise<AnswerOf<typeof setDefaultBranch>> {
    const { default_branch: branch } = checkBody(setDefaultBranch.body, await this.bodies.fields(request));
    if (!(await this.list()).some(({ repositories }) => repositories.includes(repository)))
      throw new NotFound(`There is no project ${quote(repository)}`);
    const position = await this.commands.execute(new NameDefaultBranch({ repository, branch, by: 'person' }));
    return { queued: !(await this.writes.waitFor(position)) };
  }
}
