import { Command, CommandHandler } from '@nestjs/cqrs';
import { canonicalBranch } from '@libs/domain/commits/branches';
import { type Commit, isPartial, type PartialCommit } from '@libs/domain/commits/commit';
import type { Push } from '@libs/domain/uploads/report-fields';
import { Journal } from '@libs/event-log/journal';
import { CommitDirectory } from './commit-directory';
import { registrationOf } from './commit-stream';
import { registerCommit } from './register-commit';

/** Registers the commit of a report, on the branch that the report names, after the untested ones of its push. Returns it in its place. */
export class PlaceCommit extends Command<Commit> {
  constructor(
    readonly commit: Commit | PartialCommit,
    readonly push: Push,
  ) {
    super();
  }
}

@CommandHandler(PlaceCommit)
export class PlaceCommitHandler {
  constructor(
    private readonly journal: Journal,
    private readonly directory: CommitDirectory,
  ) {}

  async execute({ commit: given, push }: PlaceCommit): Promise<Commit> {
    const found = isPartial(given) ? await this.directory.lookUp(given) : { commit: given, isRegistered: false };
    const commit = onBranch(found.commit, given.branch);
    // To send back a place that was only guessed would make it a claim.
    if (found.isRegistered && commit === found.commit) return this.directory.asFirstReported(commit);
    let previous: Commit | undefined;
    for (const next of [...(await this.untestedIn(push)).reverse(), commit]) {
      const registration = { ...registrationOf(next), ...(push.before && { follows: push.before }) };
      previous = (await registerCommit(this.journal, this.directory, registration, previous)).commit;
    }
    return previous!;
  }

  /** The ancestors since the branch's last known tip. Without one, there is no telling which are the branch's own. */
  private async untestedIn({ ancestors, before }: Push): Promise<Commit[]> {
    for (const [at, ancestor] of ancestors.entries()) {
      const { itself, parents } = await this.directory.relativesOf(ancestor);
      if (itself || ancestor.hash === before) return ancestors.slice(0, at);
      const isFirst =
        parents.some(({ branch }) => branch === ancestor.branch) || (before && ancestor.parents?.includes(before));
      if (isFirst) return ancestors.slice(0, at + 1);
    }
    return [];
  }
}

function onBranch(commit: Commit, branch: string | undefined): Commit {
  if (branch === undefined || canonicalBranch(branch) === commit.branch) return commit;
  const { identifier, ...facts } = commit;
  return { ...facts, branch: canonicalBranch(branch) };
}
