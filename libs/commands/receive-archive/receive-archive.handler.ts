import { Command, CommandHandler } from '@nestjs/cqrs';
import { type ArchiveReceived, archiveStream } from '@libs/domain/events';
import type { UploadHeader } from '@libs/domain/uploads/read-upload';
import type { Position } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { CommitDirectory } from '../register-commit/commit-directory';
import { takeCommits } from '../register-commit/register-commit';

export interface IncomingArchive {
  digest: string;
  size: number;
  /** Makes the content durable. It is called once nothing can refuse the archive any more. */
  keep(): Promise<void>;
}

export class ReceiveArchive extends Command<Position> {
  constructor(
    readonly header: UploadHeader,
    readonly archive: IncomingArchive,
    readonly receivedAt: number,
  ) {
    super();
  }
}

@CommandHandler(ReceiveArchive)
export class ReceiveArchiveHandler {
  constructor(
    private readonly journal: Journal,
    private readonly directory: CommitDirectory,
  ) {}

  async execute({ header, archive, receivedAt }: ReceiveArchive): Promise<Position> {
    const { commits } = await takeCommits(this.journal, this.directory, header.commits);
    const run = { ...header, commits, timestamp: header.timestamp ?? receivedAt };
    // Content without an event expires unseen. An event without content would be a broken link.
    await archive.keep();
    const data = { ...run, receivedAt, digest: archive.digest, size: archive.size };
    // Even a repeat is recorded, since an archive is kept from its latest arrival.
    return (await this.journal.decide<ArchiveReceived>(archiveStream(run), () => ({ type: 'ArchiveReceived', data })))
      .position;
  }
}
