import { Command, CommandHandler } from '@nestjs/cqrs';
import { type EwsResultsReceived, ewsStream } from '@libs/domain/events';
import type { EwsResults } from '@libs/domain/ews/read-ews-upload';
import type { UploadHeader } from '@libs/domain/uploads/read-upload';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, Journal } from '@libs/event-log/journal';
import { digestOf } from '@libs/support/digest';
import { CommitDirectory } from '../register-commit/commit-directory';
import { takeCommits } from '../register-commit/register-commit';

export class ReceiveEwsResults extends Command<Position> {
  constructor(
    readonly header: UploadHeader,
    readonly found: EwsResults,
    readonly receivedAt: number,
  ) {
    super();
  }
}

@CommandHandler(ReceiveEwsResults)
export class ReceiveEwsResultsHandler {
  constructor(
    private readonly journal: Journal,
    private readonly directory: CommitDirectory,
  ) {}

  async execute({ header, found, receivedAt }: ReceiveEwsResults): Promise<Position> {
    const { commits, position } = await takeCommits(this.journal, this.directory, header.commits);
    const data = { ...header, commits, timestamp: header.timestamp ?? receivedAt, ...found, receivedAt };
    const event = await this.journal.decide<EwsResultsReceived>(ewsStream(data), (history) => {
      const last = eventsOfType(history, 'EwsResultsReceived').at(-1);
      return last && digestOf({ ...last.data, receivedAt }) === digestOf(data)
        ? last
        : { type: 'EwsResultsReceived', data };
    });
    return event.position > position ? event.position : position;
  }
}
