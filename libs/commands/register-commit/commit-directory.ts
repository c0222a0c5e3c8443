import type { Commit, PartialCommit, SentCommit } from '@libs/domain/commits/commit';
import type { PlacesOfCommit } from '@libs/domain/commits/same-second';
import type { RetractedRun } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';

export interface FoundCommit {
  commit: SentCommit;
  /** Otherwise it came from source control. */
  isRegistered: boolean;
}

export interface Relatives {
  /** Where the commit itself is on its branch. */
  itself?: Commit;
  parents: Commit[];
  children: Commit[];
}

/** What the write side needs to know of other commits than the one in hand. */
export abstract class CommitDirectory {
  /** Fails with `NotFound` unless exactly one commit has that name. */
  abstract lookUp(partial: PartialCommit): Promise<FoundCommit>;

  /** As far as can be told at once. `follows` counts as one more parent. */
  abstract relativesOf(commit: Commit, follows?: string): Promise<Relatives>;

  /** Undefined if that cannot be told at once. */
  abstract placesOf(commit: Commit): Promise<PlacesOfCommit | undefined>;

  async asFirstReported(commit: Commit): Promise<Commit> {
    return (await this.placesOf(commit))?.firstReported ?? commit;
  }

  /** The runs that are filed under a commit's place, in any project. */
  abstract runsAt(commit: Commit): Promise<RetractedRun[]>;

  /** Waits a while for the answers to reflect the log up to a position, and tells whether they do. */
  abstract catchUp(position: Position): Promise<boolean>;
}
