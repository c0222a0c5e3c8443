import { type Commit, isPartial, type PartialCommit } from '@libs/domain/commits/commit';

/** Completes a commit that is only named. */
export abstract class CommitDirectory {
  /** Fails with `NotFound` unless exactly one commit has that name. */
  abstract lookUp(partial: PartialCommit): Promise<Commit>;

  /** Where a commit is registered on its branch, as far as can be told at once. */
  abstract registered(commit: Commit): Promise<Commit[]>;

  complete(commit: Commit | PartialCommit): Promise<Commit> {
    return isPartial(commit) ? this.lookUp(commit) : Promise.resolve(commit);
  }
}
