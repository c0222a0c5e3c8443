import { Command, CommandHandler } from '@nestjs/cqrs';
import { isPartial } from '@libs/domain/commits/commit';
import { retryStream, runStream, type TimestampAssigned, type UploadReceived } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, Journal } from '@libs/event-log/journal';
import { CommitDirectory } from '../register-commit/commit-directory';
import { registerCommit } from '../register-commit/register-commit';
import type { PreparedUpload } from './prepare-upload';
import { decideReceipt } from './run-history';

export interface Receipt {
  /** The event that the read models will act on. */
  causeId: string;
  /** From here on, queries see everything that the command recorded. */
  position: Position;
}

export class ReceiveUpload extends Command<Receipt> {
  constructor(
    readonly upload: PreparedUpload,
    readonly receivedAt: number,
    readonly idempotencyKey?: string,
  ) {
    super();
  }
}

@CommandHandler(ReceiveUpload)
export class ReceiveUploadHandler {
  constructor(
    private readonly journal: Journal,
    private readonly directory: CommitDirectory,
  ) {}

  async execute(command: ReceiveUpload): Promise<Receipt> {
    const { upload, receivedAt } = command;
    const { header, body, compressed } = upload;
    // Looking up comes first: it can still refuse the upload, and a refused upload stores nothing.
    const commits = await Promise.all(header.commits.map((commit) => this.directory.complete(commit)));
    const positions: Position[] = [];
    for (const commit of header.commits) {
      if (!isPartial(commit)) positions.push((await registerCommit(this.journal, commit)).position);
    }
    const timestamp = header.timestamp ?? (await this.assignTimestamp(command));
    const data = { ...header, commits, timestamp, receivedAt, body };
    const { id, position } = await this.journal.decide<UploadReceived>(
      runStream(data),
      (history) => decideReceipt(history, data),
      compressed,
    );
    return { causeId: id, position: [...positions, position].sort().at(-1)! };
  }

  private async assignTimestamp({ upload, receivedAt, idempotencyKey }: ReceiveUpload): Promise<number> {
    if (idempotencyKey === undefined) return receivedAt;
    const assigned = await this.journal.decide<TimestampAssigned>(
      retryStream(idempotencyKey, upload.body.digest),
      (history) =>
        eventsOfType(history, 'TimestampAssigned')[0] ?? { type: 'TimestampAssigned', data: { timestamp: receivedAt } },
    );
    return assigned.data.timestamp;
  }
}
