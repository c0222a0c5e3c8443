import {
  Controller,
  Get,
  GoneException,
  type HttpRedirectResponse,
  Post,
  Query,
  Req,
  type StreamableFile,
} from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBody, IntersectionType } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { RegisterCommit } from '@libs/commands/register-commit/register-commit.handler';
import { RestoreOrder } from '@libs/commands/register-commit/restore-order.handler';
import type { Commit } from '@libs/domain/commits/commit';
import { readCommit } from '@libs/domain/commits/read-commit';
import { commitUrl, type Representation } from '@libs/domain/commits/repository-profile';
import { FindCommits, FindNeighbour, FindOnlyCommit, FindSiblings } from '@libs/read-models/commits/find-commits.query';
import { ListBranches, ListRepositories } from '@libs/read-models/commits/list-repositories.query';
import { NotFound, quote } from '@libs/support/errors';
import type { JsonObject } from '@libs/support/json/values';
import { sortedDistinct } from '@libs/support/text-order';
import { Access } from '../../http/access/access.decorator';
import { Answers, Redirects } from '../../http/openapi/answers.decorator';
import { listOf, mapOf, named, objectOf, TEXT } from '../../http/openapi/schemas';
import {
  BranchParameter,
  CommitRangeParameters,
  ExactCommitParameters,
  LimitParameter,
  NoParameters,
} from '../../http/parameters/parameter-groups';
import { Texts } from '../../http/parameters/parameter-types';
import { redirectTo } from '../../http/redirect';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { listAsJson } from '../../http/streamed-answers';
import { Integrations } from '../../runtime/settings/integrations';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

class OneCommitParameters extends IntersectionType(ExactCommitParameters, CommitRangeParameters, BranchParameter) {}

class CommitsParameters extends IntersectionType(OneCommitParameters, LimitParameter) {}

class BranchesParameters extends LimitParameter {
  @Texts('By default, every repository') repository_id?: string[];
  @Texts('The start of a branch name') branch?: string[];
}

const COMMITS = listOf(named('Commit'));

@Controller()
@Access('read')
export class CommitsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly integrations: Integrations,
  ) {}

  @Get(['api/commits', 'api/commits/find'])
  @Answers('Commits, oldest first; 100 for each repository by default', COMMITS)
  async find(@Query() parameters: CommitsParameters): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new FindCommits(parameters)));
  }

  @Post(['api/commits', 'api/commits/register'])
  @Access('upload', 'fields')
  @ApiBody({ required: false, schema: { anyOf: [named('Commit'), named('PartialCommit')] } })
  @Answers('Register a commit, given as JSON, a form or a query', objectOf({ status: TEXT }))
  async register(@Req() request: FastifyRequest): Promise<{ status: 'ok' }> {
    const { api_key, ...query } = request.query as JsonObject;
    const commit = readCommit({ ...query, ...(await this.bodies.fields(request)) }, 'commit');
    const { commits, position } = await this.commands.execute(new RegisterCommit(commit));
    await this.writes.waitFor(position);
    await this.commands.execute(new RestoreOrder(commits));
    return { status: 'ok' };
  }

  @Get('api/commits/repositories')
  @Answers('The repositories', listOf(TEXT))
  async repositories(@Query() _: NoParameters): Promise<string[]> {
    return sortedDistinct([
      ...(await this.queries.execute(new ListRepositories())),
      ...this.integrations.config.repositories.keys(),
    ]);
  }

  @Get('api/commits/representations')
  @Answers("The ways to name each repository's commits, best first", mapOf(listOf(TEXT)))
  async representations(@Query() _: NoParameters): Promise<Record<string, Representation[]>> {
    const repositories = await this.repositories(_);
    return Object.fromEntries(
      repositories.map((repository) => [repository, this.integrations.profileOf(repository)?.representations ?? []]),
    );
  }

  @Get('api/commits/branches')
  @Answers('The branches of each repository; 100 by default', mapOf(listOf(TEXT)))
  branches(@Query() parameters: BranchesParameters): Promise<Record<string, string[]>> {
    return this.queries.execute(new ListBranches(parameters));
  }

  @Get('api/commits/siblings')
  @Answers('The tips of the other repositories while one commit was the tip of its own', mapOf(COMMITS))
  siblings(@Query() parameters: OneCommitParameters): Promise<Record<string, Commit[]>> {
    return this.queries.execute(new FindSiblings(parameters));
  }

  @Get('api/commits/next')
  @Answers('The commit after one commit, if any', COMMITS)
  next(@Query() parameters: OneCommitParameters): Promise<Commit[]> {
    return this.queries.execute(new FindNeighbour(parameters, 'next'));
  }

  @Get('api/commits/previous')
  @Answers('The commit before one commit, if any', COMMITS)
  previous(@Query() parameters: OneCommitParameters): Promise<Commit[]> {
    return this.queries.execute(new FindNeighbour(parameters, 'previous'));
  }

  @Get(['commit/info', 'commits/info'])
  @Redirects("One commit's page in source control")
  async info(@Query() parameters: OneCommitParameters): Promise<HttpRedirectResponse> {
    const commit = await this.queries.execute(new FindOnlyCommit(parameters));
    const url = commitUrl(commit, this.integrations.profileOf(commit.repository_id));
    if (!url) throw new GoneException(`No source-control site is known for repository ${quote(commit.repository_id)}`);
    return redirectTo(url);
  }

  @Get('commit/next')
  @Redirects('The page of the commit after one commit')
  async toNext(@Query() parameters: OneCommitParameters): Promise<HttpRedirectResponse> {
    return toCommitPage(await this.next(parameters));
  }

  @Get('commit/previous')
  @Redirects('The page of the commit before one commit')
  async toPrevious(@Query() parameters: OneCommitParameters): Promise<HttpRedirectResponse> {
    return toCommitPage(await this.previous(parameters));
  }
}

function toCommitPage([commit]: Commit[]): HttpRedirectResponse {
  if (!commit) throw new NotFound('That commit is at the end of its history');
  const query = new URLSearchParams({ repository_id: commit.repository_id, id: commit.hash ?? `r${commit.revision}` });
  return { url: `/commit?${query.toString()}`, statusCode: 302 };
}
