import { Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { CommitDirectory, type FoundCommit, type Relatives } from '@libs/commands/register-commit/commit-directory';
import { type Commit, type PartialCommit, uuidOf } from '@libs/domain/commits/commit';
import type { PlacesOfCommit } from '@libs/domain/commits/same-second';
import type { RetractedRun } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { FindCommitPlaces } from '@libs/read-models/commits/find-commit-places.query';
import { FindCommits } from '@libs/read-models/commits/find-commits.query';
import { FindRelatives } from '@libs/read-models/commits/find-relatives.query';
import { SelectRuns } from '@libs/read-models/retractions/select-runs.query';
import { emptyIf, NotFound, quote, Unavailable } from '@libs/support/errors';
import { Integrations } from '../settings/integrations';
import { ReadYourWrites } from './read-your-writes';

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
      if (commit) return { commit: { ...commit, isOrderTold: true }, isRegistered: false };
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

  relativesOf(commit: Commit, follows?: string): Promise<Relatives> {
    return this.queries
      .execute(new FindRelatives(commit, follows))
      .catch((error: unknown) => ({ parents: emptyIf(Unavailable, error), children: [] }));
  }

  placesOf(commit: Commit): Promise<PlacesOfCommit | undefined> {
    return this.queries.execute(new FindCommitPlaces(commit)).catch((error: unknown) => emptyIf(Unavailable, error)[0]);
  }

  async runsAt(commit: Commit): Promise<RetractedRun[]> {
    const query = new SelectRuns({ branch: [commit.branch], uuid: [uuidOf(commit)], recent: false });
    return (await this.queries.execute(query)).flatMap(({ results }) => results);
  }

  catchUp(position: Position): Promise<boolean> {
    return this.writes.waitFor(position);
  }

  private search({ repository_id, ref }: PartialCommit): Promise<Commit[]> {
    const query = new FindCommits({ repository_id: [repository_id], ref: [ref], limit: 2 });
    return this.queries.execute(query).catch((error: unknown) => emptyIf(NotFound, error));
  }
}
