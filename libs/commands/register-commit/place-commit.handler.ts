import { Command, CommandHandler } from '@nestjs/cqrs';
import { canonicalBranch } from '@libs/domain/commits/branches';
import { type Commit, isPartial, type PartialCommit } from '@libs/domain/commits/commit';
import { Journal } from '@libs/event-log/journal';
import { CommitDirectory } from './commit-directory';
import { placeCommit } from './register-commit';

/** Registers the commit of a report, on the branch that the report names, and returns it with its order. */
export class PlaceCommit extends Command<Commit> {
  constructor(readonly commit: Commit | PartialCommit) {
    super();
  }
}

@CommandHandler(PlaceCommit)
export class PlaceCommitHandler {
  constructor(
    private readonly journal: Journal,
    private readonly directory: CommitDirectory,
  ) {}

  async execute({ commit: given }: PlaceCommit): Promise<Commit> {
    const commit = isPartial(given) ? onBranch((await this.directory.lookUp(given)).commit, given.branch) : given;
    return (await placeCommit(this.journal, this.directory, { commit })).data.commit;
  }
}

function onBranch(commit: Commit, branch: string | undefined): Commit {
  if (branch === undefined || canonicalBranch(branch) === commit.branch) return commit;
  const { identifier, ...facts } = commit;
  return { ...facts, branch: canonicalBranch(branch) };
}
