import { Controller, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { checkBody } from '@libs/api/declaring/check-input';
import { listSources, syncCommits, type SyncedPage } from '@libs/api/sync';
import { RecordHistory } from '@libs/commands/register-commit/record-history.handler';
import { canonicalBranch, DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import type { Commit } from '@libs/domain/commits/commit';
import { NotFound, quote } from '@libs/support/errors';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Serves } from '../../http/serves.decorator';
import { Integrations } from '../../runtime/settings/integrations';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

const PAGE_COMMITS = 200;

@Controller()
export class SyncController {
  constructor(
    private readonly commands: CommandBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly integrations: Integrations,
  ) {}

  @Serves(listSources)
  sources(): string[] {
    return [...this.integrations.repositories.keys()];
  }

  @Serves(syncCommits)
  async sync(@Req() request: FastifyRequest): Promise<SyncedPage> {
    const body = checkBody(syncCommits.body, await this.bodies.fields(request));
    const { repository: id, from, since = 0 } = body;
    const branch = canonicalBranch(body.branch ?? DEFAULT_BRANCH);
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
