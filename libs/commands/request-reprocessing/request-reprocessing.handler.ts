import { Command, CommandHandler } from '@nestjs/cqrs';
import type { ReprocessingRequested } from '@libs/domain/events';
import { runStateOf } from '@libs/domain/uploads/run-state';
import { Journal } from '@libs/event-log/journal';
import { NotFound } from '@libs/support/errors';
import type { Receipt } from '../receive-upload/receive-upload.handler';

/** Has the read models take in again whichever upload a run shows on a branch partition. */
export class RequestReprocessing extends Command<Receipt> {
  constructor(
    readonly stream: string,
    readonly partition: string,
    readonly requestedAt: number,
  ) {
    super();
  }
}

@CommandHandler(RequestReprocessing)
export class RequestReprocessingHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ stream, partition, requestedAt }: RequestReprocessing): Promise<Receipt> {
    const { id, position } = await this.journal.decide<ReprocessingRequested>(stream, (history) => {
      // Chosen from the stream, not from a read model, so that a replaced upload can never come back.
      const { upload, retractedBy } = runStateOf(history, partition);
      if (!upload || retractedBy) throw new NotFound('The run to reprocess has been retracted');
      return { type: 'ReprocessingRequested', data: { uploadId: upload.id, partitions: [partition], requestedAt } };
    });
    return { causeId: id, position };
  }
}
