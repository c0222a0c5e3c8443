import { Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { CommitDirectory, type FoundCommit } from '@libs/commands/register-commit/commit-directory';
import { type Commit, isSameCommit, type PartialCommit } from '@libs/domain/commits/commit';
import { emptyIf, NotFound, quote, Unavailable } from '@libs/domain/errors';
import { Journal } from '@libs/event-log/journal';
import { FindCommits } from '@libs/read-models/commits/find-commits.query';
import { Integrations } from '../config/integrations';
import { ReadYourWrites } from '../projection/read-your-writes';

/** Looks a commit up among those already registered, and then in source control. */
@Injectable()
export class StoredCommitDirectory extends CommitDirectory {
  constructor(
    private readonly queries: QueryBus,
    private readonly journal: Journal,
    private readonly writes: ReadYourWrites,
    private readonly integrations: Integrations,
  ) {
    super();
  }

  async lookUp(partial: PartialCommit): Promise<FoundCommit> {
    const name = `Commit ${quote(partial.ref)} of repository ${quote(partial.repository_id)}`;
    const source = this.integrations.repositories.get(partial.repository_id);
    let found = await this.search(partial).catch((error: unknown) => emptyIf(Unavailable, error));
    if (found.length === 0) {
      const commit = await source?.find(partial.ref, partial.branch);
      if (commit) return { commit, isRegistered: false };
      // It may be in the log already. A refusal is final for a bot, so make sure first.
      if (!(await this.writes.waitFor(await this.journal.log.head()))) {
        throw new Unavailable(`${name} cannot be looked up until the read models have caught up`);
      }
      found = await this.search(partial);
    }
    if (found.length > 1) throw new NotFound(`${name} is ambiguous: several commits match`);
    if (found[0]) return { commit: found[0], isRegistered: true };
    throw new NotFound(
      `${name} is ${source ? 'on no branch in source control' : 'not known'}: register it first, or send its branch and timestamp too`,
    );
  }

  async registered(commit: Commit): Promise<Commit[]> {
    const { repository_id, branch, timestamp } = commit;
    const query = new FindCommits({ repository_id: [repository_id], branch: [branch], timestamp: [timestamp] });
    const found = await this.queries
      .execute(query)
      .catch((error: unknown) => emptyIf(NotFound, error))
      .catch((error: unknown) => emptyIf(Unavailable, error));
    return found.filter((other) => isSameCommit(other, commit));
  }

  private search({ repository_id, ref }: PartialCommit): Promise<Commit[]> {
    const query = new FindCommits({ repository_id: [repository_id], ref: [ref], limit: 2 });
    return this.queries.execute(query).catch((error: unknown) => emptyIf(NotFound, error));
  }
}
