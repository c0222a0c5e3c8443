import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler } from '@nestjs/cqrs';
import type { UploadProcessed } from '@libs/domain/events';
import { eventsOfType, Journal } from '@libs/event-log/journal';

/** Notes in a run's stream how the read models took an upload in. Noting the same again adds nothing. */
export class RecordProcessing extends Command<void> {
  constructor(
    readonly stream: string,
    readonly outcome: UploadProcessed['data'],
  ) {
    super();
  }
}

@CommandHandler(RecordProcessing)
export class RecordProcessingHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ stream, outcome }: RecordProcessing): Promise<void> {
    await this.journal.decideIfNeeded<UploadProcessed>(stream, (history) => {
      // Its stream has been deleted, and must not come back for this.
      if (!history.some(({ id }) => id === outcome.causeId)) return undefined;
      const last = eventsOfType(history, 'UploadProcessed').findLast(({ data }) => data.causeId === outcome.causeId);
      return last && isDeepStrictEqual(last.data, outcome) ? last : { type: 'UploadProcessed', data: outcome };
    });
  }
}
