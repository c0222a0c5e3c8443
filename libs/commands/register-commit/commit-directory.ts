import type { Commit, PartialCommit } from '@libs/domain/commits/commit';

export interface FoundCommit {
  commit: Commit;
  /** Otherwise it came from source control. */
  isRegistered: boolean;
}

/** Completes a commit that is only named. */
export abstract class CommitDirectory {
  /** Fails with `NotFound` unless exactly one commit has that name. */
  abstract lookUp(partial: PartialCommit): Promise<FoundCommit>;

  /** Where a commit is registered on its branch, as far as can be told at once. */
  abstract registered(commit: Commit): Promise<Commit[]>;
}
