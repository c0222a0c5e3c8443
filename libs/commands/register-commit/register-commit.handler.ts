import { Command, CommandHandler } from '@nestjs/cqrs';
import { type Commit, isPartial, type PartialCommit } from '@libs/domain/commits/commit';
import { type Position, START } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { CommitDirectory } from './commit-directory';
import { registerCommit } from './register-commit';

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
    if (!isPartial(commit)) return (await registerCommit(this.journal, commit)).position;
    await this.directory.lookUp(commit);
    return START;
  }
}
