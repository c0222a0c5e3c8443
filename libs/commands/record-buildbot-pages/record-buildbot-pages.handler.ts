import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler } from '@nestjs/cqrs';
import { type BuildbotPagesLearnt, buildbotStream } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, Journal } from '@libs/event-log/journal';

export class RecordBuildbotPages extends Command<Position> {
  constructor(readonly learnt: BuildbotPagesLearnt['data']) {
    super();
  }
}

@CommandHandler(RecordBuildbotPages)
export class RecordBuildbotPagesHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ learnt }: RecordBuildbotPages): Promise<Position> {
    const event = await this.journal.decide<BuildbotPagesLearnt>(buildbotStream(learnt.master), (history) => {
      const last = eventsOfType(history, 'BuildbotPagesLearnt').at(-1);
      return last && isDeepStrictEqual(last.data, learnt) ? last : { type: 'BuildbotPagesLearnt', data: learnt };
    });
    return event.position;
  }
}
