import { Command, CommandHandler } from '@nestjs/cqrs';
import { quarantineStream, type TestReleased } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { NotFound, quote } from '@libs/support/errors';

/** Returns the position from which queries go by it. */
export class ReleaseTest extends Command<Position> {
  constructor(readonly release: TestReleased['data']) {
    super();
  }
}

@CommandHandler(ReleaseTest)
export class ReleaseTestHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ release }: ReleaseTest): Promise<Position> {
    const event = await this.journal.decide<TestReleased>(quarantineStream(release), (history) => {
      const last = history.at(-1);
      if (!last) throw new NotFound(`${quote(release.test)} has never been in quarantine in ${quote(release.suite)}`);
      return last.type === 'TestReleased' ? last : { type: 'TestReleased', data: release };
    });
    return event.position;
  }
}
