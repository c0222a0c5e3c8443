import { Command, CommandHandler } from '@nestjs/cqrs';
import type { Commit, PartialCommit } from '@libs/domain/commits/commit';
import type { Position } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { CommitDirectory } from './commit-directory';
import { takeCommits } from './register-commit';

/** Returns the position from which queries see the commit. */
export class RegisterCommit extends Command<Position> {
  constructor(readonly commit: Commit | PartialCommit) {
    super();
  }
}

@CommandHandler(RegisterCommit)
export class RegisterCommitHandler {
  constructor(
    private readonly journal: Journal,
    private readonly directory: CommitDirectory,
  ) {}

  async execute({ commit }: RegisterCommit): Promise<Position> {
    return (await takeCommits(this.journal, this.directory, [commit])).position;
  }
}
