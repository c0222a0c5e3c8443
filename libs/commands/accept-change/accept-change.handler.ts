import { Command, CommandHandler } from '@nestjs/cqrs';
import { commitName } from '@libs/domain/commits/references';
import { acceptanceStream, type ChangeAccepted } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, Journal } from '@libs/event-log/journal';
import { NotFound } from '@libs/support/errors';

/** Returns the position from which queries go by it. */
export class AcceptChange extends Command<Position> {
  constructor(readonly acceptance: ChangeAccepted['data']) {
    super();
  }
}

@CommandHandler(AcceptChange)
export class AcceptChangeHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ acceptance }: AcceptChange): Promise<Position> {
    const event = await this.journal.decide<ChangeAccepted>(acceptanceStream(acceptance), (history) => {
      const last = eventsOfType(history, 'ChangeAccepted').at(-1);
      if (!last && acceptance.reason === undefined)
        throw new NotFound(`Nobody has accepted that change at ${commitName(acceptance.commit)}`);
      return last && last.data.reason === acceptance.reason ? last : { type: 'ChangeAccepted', data: acceptance };
    });
    return event.position;
  }
}
