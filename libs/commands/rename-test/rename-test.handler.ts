import { Command, CommandHandler } from '@nestjs/cqrs';
import { renameStream, type TestRenamed } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, Journal } from '@libs/event-log/journal';
import { NotFound, quote } from '@libs/support/errors';

/** Returns the position from which queries go by it. */
export class RenameTest extends Command<Position> {
  constructor(readonly rename: TestRenamed['data']) {
    super();
  }
}

@CommandHandler(RenameTest)
export class RenameTestHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ rename }: RenameTest): Promise<Position> {
    const event = await this.journal.decide<TestRenamed>(renameStream(rename.suite, rename.to), (history) => {
      const last = eventsOfType(history, 'TestRenamed').at(-1);
      if (!last && rename.from === undefined) throw new NotFound(`Nobody has given ${quote(rename.to)} a former name`);
      return last && last.data.from === rename.from ? last : { type: 'TestRenamed', data: rename };
    });
    return event.position;
  }
}
