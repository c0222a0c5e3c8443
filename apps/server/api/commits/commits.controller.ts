import { Controller, GoneException, type HttpRedirectResponse, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import {
  findCommits,
  findNextCommit,
  findPreviousCommit,
  findSiblings,
  goToNextCommit,
  goToPreviousCommit,
  goToSourceControl,
  listBranches,
  listRepositories,
  listRepresentations,
  registerCommit,
} from '@libs/api/commits';
import type { AnswerOf, QueryOf } from '@libs/api/declaring/route';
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
import { redirectTo } from '../../http/redirect';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { listAsJson, type StreamedAnswer } from '../../http/streamed-answers';
import { Integrations } from '../../runtime/settings/integrations';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller()
export class CommitsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly integrations: Integrations,
  ) {}

  @Serves(findCommits)
  async find(@RouteQuery() parameters: QueryOf<typeof findCommits>): Promise<StreamedAnswer<typeof findCommits>> {
    return listAsJson(await this.queries.execute(new FindCommits(parameters)));
  }

  @Serves(registerCommit)
  async register(@Req() request: FastifyRequest): Promise<AnswerOf<typeof registerCommit>> {
    const { api_key, ...query } = request.query as JsonObject;
    const commit = readCommit({ ...query, ...(await this.bodies.fields(request)) }, 'commit');
    const { commits, position } = await this.commands.execute(new RegisterCommit(commit));
    await this.writes.waitFor(position);
    await this.commands.execute(new RestoreOrder(commits));
    return { status: 'ok' };
  }

  @Serves(listRepositories)
  async repositories(): Promise<string[]> {
    return sortedDistinct([
      ...(await this.queries.execute(new ListRepositories())),
      ...this.integrations.config.repositories.keys(),
    ]);
  }

  @Serves(listRepresentations)
  async representations(): Promise<Record<string, Representation[]>> {
    const repositories = await this.repositories();
    return Object.fromEntries(
      repositories.map((repository) => [repository, this.integrations.profileOf(repository)?.representations ?? []]),
    );
  }

  @Serves(listBranches)
  branches(@RouteQuery() parameters: QueryOf<typeof listBranches>): Promise<Record<string, string[]>> {
    return this.queries.execute(new ListBranches(parameters));
  }

  @Serves(findSiblings)
  siblings(@RouteQuery() parameters: QueryOf<typeof findSiblings>): Promise<Record<string, Commit[]>> {
    return this.queries.execute(new FindSiblings(parameters));
  }

  @Serves(findNextCommit)
  next(@RouteQuery() parameters: QueryOf<typeof findNextCommit>): Promise<Commit[]> {
    return this.queries.execute(new FindNeighbour(parameters, 'next'));
  }

  @Serves(findPreviousCommit)
  previous(@RouteQuery() parameters: QueryOf<typeof findPreviousCommit>): Promise<Commit[]> {
    return this.queries.execute(new FindNeighbour(parameters, 'previous'));
  }

  @Serves(goToSourceControl)
  async info(@RouteQuery() parameters: QueryOf<typeof goToSourceControl>): Promise<HttpRedirectResponse> {
    const commit = await this.queries.execute(new FindOnlyCommit(parameters));
    const url = commitUrl(commit, this.integrations.profileOf(commit.repository_id));
    if (!url) throw new GoneException(`No source-control site is known for repository ${quote(commit.repository_id)}`);
    return redirectTo(url);
  }

  @Serves(goToNextCommit)
  async toNext(@RouteQuery() parameters: QueryOf<typeof goToNextCommit>): Promise<HttpRedirectResponse> {
    return toCommitPage(await this.next(parameters));
  }

  @Serves(goToPreviousCommit)
  async toPrevious(@RouteQuery() parameters: QueryOf<typeof goToPreviousCommit>): Promise<HttpRedirectResponse> {
    return toCommitPage(await this.previous(parameters));
  }
}

function toCommitPage([commit]: Commit[]): HttpRedirectResponse {
  if (!commit) throw new NotFound('That commit is at the end of its history');
  const query = new URLSearchParams({ repository_id: commit.repository_id, id: commit.hash ?? `r${commit.revision}` });
  return { url: `/commit?${query.toString()}`, statusCode: 302 };
}
