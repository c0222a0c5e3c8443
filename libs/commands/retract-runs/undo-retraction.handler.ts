import { Command, CommandHandler } from '@nestjs/cqrs';
import { retractionStream, type RetractionUndone } from '@libs/domain/events';
import { eventsOfType, Journal } from '@libs/event-log/journal';
import { NotFound, quote } from '@libs/support/errors';
import { applyToRuns, type RetractionOutcome } from './run-decisions';

export class UndoRetraction extends Command<RetractionOutcome> {
  constructor(
    readonly id: string,
    readonly undoneAt: number,
  ) {
    super();
  }
}

@CommandHandler(UndoRetraction)
export class UndoRetractionHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ id, undoneAt }: UndoRetraction): Promise<RetractionOutcome> {
    const stream = retractionStream(id);
    const [made] = eventsOfType(await this.journal.read(stream), 'RetractionMade');
    if (!made) throw new NotFound(`There is no retraction ${quote(id)}`);
    const { runs } = await applyToRuns(this.journal, 'RunReinstated', id, made.data.runs);
    // Last, so that a retraction is listed as undone only when all of it is.
    const { position } = await this.journal.decide<RetractionUndone>(
      stream,
      (history) => eventsOfType(history, 'RetractionUndone')[0] ?? { type: 'RetractionUndone', data: { id, undoneAt } },
    );
    return { runs, position };
  }
}
