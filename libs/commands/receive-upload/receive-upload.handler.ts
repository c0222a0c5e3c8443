import { Command, CommandHandler } from '@nestjs/cqrs';
import { retryStream, runStream, type TimestampAssigned, type UploadReceived } from '@libs/domain/events';
import type { Run } from '@libs/domain/uploads/run';
import { historyOfRun } from '@libs/domain/uploads/run-state';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, Journal, type Stored } from '@libs/event-log/journal';
import { CommitDirectory } from '../register-commit/commit-directory';
import { takeCommits } from '../register-commit/register-commit';
import type { PreparedUpload } from './prepare-upload';
import { isOfOtherProject, repeatOf } from './run-history';

export interface Receipt {
  /** The event that the read models will act on. */
  causeId: string;
  /** From here on, queries see everything that the command recorded. */
  position: Position;
  /** It repeats an upload of a run that has been retracted, and so will not show. */
  isRetracted?: boolean;
}

export class ReceiveUpload extends Command<Receipt & { run: Run }> {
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

  async execute(command: ReceiveUpload): Promise<Receipt & { run: Run }> {
    const { upload, receivedAt } = command;
    const { header, body } = upload;
    const { commits: sent, position } = await takeCommits(this.journal, this.directory, header.commits);
    // The runs of one commit have to meet in one stream, whichever order each gives for it.
    const commits = await Promise.all(sent.map((commit) => this.directory.asFirstReported(commit)));
    for (let timestamp = header.timestamp ?? (await this.assignTimestamp(command)); ; timestamp++) {
      const run = { ...header, commits: sent, timestamp };
      const receipt = await this.record({ ...run, commits, receivedAt, body }, upload);
      if (receipt) return { ...receipt, run, position: position > receipt.position ? position : receipt.position };
    }
  }

  /** Undefined if another run has this second, and it would be replaced by chance: by a shard, another project, or an upload with no time. */
  private async record(data: UploadReceived['data'], upload: PreparedUpload): Promise<Receipt | undefined> {
    let isRetracted = false;
    const decide = (stream: Stored[]): UploadReceived | undefined => {
      const history = historyOfRun(stream, data);
      const repeat = repeatOf(history, data);
      isRetracted = repeat?.isRetracted ?? false;
      const mayReplace = isReplacing(upload) && !isOfOtherProject(history, data);
      const isTaken = !mayReplace && eventsOfType(history, 'UploadReceived').length > 0;
      return repeat?.upload ?? (isTaken ? undefined : { type: 'UploadReceived', data });
    };
    const event = await this.journal.decideIfNeeded(runStream(data), decide, upload.compressed);
    return event && { causeId: event.id, position: event.position, isRetracted };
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

/** Whether an upload is meant to take the place of an earlier one with its start time. */
function isReplacing({ header, body }: PreparedUpload): boolean {
  return header.timestamp !== undefined && body.format !== 'reports';
}
