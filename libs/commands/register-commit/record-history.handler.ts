import { Command, CommandBus, CommandHandler } from '@nestjs/cqrs';
import type { Commit } from '@libs/domain/commits/commit';
import { type CommitNotFound, type CommitRegistered, commitStream } from '@libs/domain/events';
import { type Position, START } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { CommitDirectory } from './commit-directory';
import { registerCommit } from './register-commit';
import { RestoreOrder } from './restore-order.handler';

export interface RecordedHistory {
  /** How many commits were new, or gained facts. */
  changed: number;
  position: Position;
}

/** Records what source control told: commits, oldest first so that a crash leaves no hole, and one that it lacks. */
export class RecordHistory extends Command<RecordedHistory> {
  constructor(
    readonly registrations: readonly CommitRegistered['data'][],
    readonly notFound?: Commit,
  ) {
    super();
  }
}

@CommandHandler(RecordHistory)
export class RecordHistoryHandler {
  constructor(
    private readonly journal: Journal,
    private readonly directory: CommitDirectory,
    private readonly commands: CommandBus,
  ) {}

  async execute({ registrations, notFound }: RecordHistory): Promise<RecordedHistory> {
    const before = await this.journal.log.head();
    const positions: Position[] = [];
    for (const registration of registrations) {
      positions.push((await registerCommit(this.journal, this.directory, registration)).position);
    }
    const changed = positions.filter((position) => position > before).length;
    // A shallow clone may have put a child where its parent belongs.
    if (changed > 0 && (await this.directory.catchUp(positions.toSorted().at(-1)!)))
      await this.commands.execute(
        new RestoreOrder(
          registrations.map(({ commit }) => commit),
          'source control',
        ),
      );
    if (notFound) {
      const event = await this.journal.decide<CommitNotFound>(commitStream(notFound), () => ({
        type: 'CommitNotFound',
        data: { commit: notFound },
      }));
      positions.push(event.position);
    }
    return { changed, position: positions.sort().at(-1) ?? START };
  }
}
