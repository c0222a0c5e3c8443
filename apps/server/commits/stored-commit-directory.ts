import { Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { CommitDirectory } from '@libs/commands/register-commit/commit-directory';
import { type Commit, isSameCommit, type PartialCommit } from '@libs/domain/commits/commit';
import { NotFound, quote, Unavailable } from '@libs/domain/errors';
import { Journal } from '@libs/event-log/journal';
import { FindCommits } from '@libs/read-models/commits/find-commits.query';
import { ReadYourWrites } from '../projection/read-your-writes';

/** Looks a commit up among those already registered. */
@Injectable()
export class StoredCommitDirectory extends CommitDirectory {
  constructor(
    private readonly queries: QueryBus,
    private readonly journal: Journal,
    private readonly writes: ReadYourWrites,
  ) {
    super();
  }

  async lookUp(partial: PartialCommit): Promise<Commit> {
    const name = `Commit ${quote(partial.ref)} of repository ${quote(partial.repository_id)}`;
    let found = await this.search(partial).catch((error: unknown) => emptyIf(Unavailable, error));
    if (found.length === 0) {
      // It may be in the log already. A refusal is final for a bot, so make sure first.
      if (!(await this.writes.waitFor(await this.journal.log.head()))) {
        throw new Unavailable(`${name} cannot be looked up until the read models have caught up`);
      }
      found = await this.search(partial);
    }
    if (found.length > 1) throw new NotFound(`${name} is ambiguous: several commits match`);
    if (!found[0]) throw new NotFound(`${name} is not known: register it first, or send its branch and timestamp too`);
    return found[0];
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

function emptyIf(type: new () => Error, error: unknown): Commit[] {
  if (error instanceof type) return [];
  throw error;
}
