import { Command, CommandHandler } from '@nestjs/cqrs';
import { quarantineStream, type TestQuarantined } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';

/** Returns the position from which queries go by it. */
export class QuarantineTest extends Command<Position> {
  constructor(readonly quarantine: TestQuarantined['data']) {
    super();
  }
}

@CommandHandler(QuarantineTest)
export class QuarantineTestHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ quarantine }: QuarantineTest): Promise<Position> {
    const event = await this.journal.decide<TestQuarantined>(quarantineStream(quarantine), (history) => {
      const last = history.at(-1);
      // A quarantine that is prolonged keeps its start.
      const since = last?.type === 'TestQuarantined' ? last.data.since : quarantine.since;
      return { type: 'TestQuarantined', data: { ...quarantine, since } };
    });
    return event.position;
  }
}
