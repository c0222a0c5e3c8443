import { Controller, Get, Post, Query, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiBody } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { RecordHistory } from '@libs/commands/register-commit/record-history.handler';
import { canonicalBranch, DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import type { Commit } from '@libs/domain/commits/commit';
import { NotFound, quote } from '@libs/support/errors';
import { optional, readName, readTimestamp, refuseOtherKeys } from '@libs/support/json/values';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { INTEGER, listOf, named, objectOf, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Integrations } from '../../runtime/settings/integrations';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

const PAGE_COMMITS = 200;
const REQUEST = { branch: TEXT, from: TEXT, since: INTEGER };

export interface SyncedPage {
  seen: number;
  /** How many were new, or gained facts. */
  changed: number;
  oldest?: Commit;
  /** The `from` of the next page, if there is one. */
  next?: string;
}

@Controller('api/admin/commits')
@Access('admin', 'fields')
export class SyncController {
  constructor(
    private readonly commands: CommandBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly integrations: Integrations,
  ) {}

  @Get('sources')
  @Answers('The repositories that have a git clone or GitHub to ask', listOf(TEXT))
  sources(@Query() _: NoParameters): string[] {
    return [...this.integrations.repositories.keys()];
  }

  @Post('sync')
  @ApiBody({ schema: objectOf({ repository: TEXT }, REQUEST) })
  @Answers(
    "Register a page of a branch's commits from source control, going back from its tip or from a hash",
    objectOf({ seen: INTEGER, changed: INTEGER }, { oldest: named('Commit'), next: TEXT }),
  )
  async sync(@Query() _: NoParameters, @Req() request: FastifyRequest): Promise<SyncedPage> {
    const fields = await this.bodies.fields(request);
    refuseOtherKeys(fields, ['repository', ...Object.keys(REQUEST)], 'the body');
    const id = readName(fields.repository, 'repository');
    const branch = canonicalBranch(optional(fields.branch, 'branch', readName) ?? DEFAULT_BRANCH);
    const [from, since = 0] = [optional(fields.from, 'from', readName), optional(fields.since, 'since', readTimestamp)];
    const repository = this.integrations.repositories.get(id);
    if (!repository) throw new NotFound(`The configuration gives repository ${quote(id)} neither git nor github`);
    const start = await (from ? repository.locate({ hash: from, branch }) : repository.tipOf(branch));
    if (!start)
      throw new NotFound(
        `Repository ${quote(id)} has no ${from ? `commit ${quote(from)} on ` : ''}branch ${quote(branch)}`,
      );

    const commits: Commit[] = [];
    for await (const commit of repository.history(start, branch)) {
      if (commit.timestamp < since || commits.push(commit) === PAGE_COMMITS) break;
    }
    // The oldest stays unchecked, so that a gap below it is still looked for. The next page starts with it.
    const registrations = commits
      .toReversed()
      .map((commit, at) => (at === 0 ? { commit } : { commit, isChecked: true as const }));
    const { changed, position } = await this.commands.execute(new RecordHistory(registrations));
    await this.writes.waitFor(position);
    const oldest = commits.at(-1);
    return { seen: commits.length, changed, oldest, next: commits.length === PAGE_COMMITS ? oldest!.hash : undefined };
  }
}
