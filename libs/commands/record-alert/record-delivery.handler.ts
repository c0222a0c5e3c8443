import { Command, CommandHandler } from '@nestjs/cqrs';
import { alertStream, type DeliveryEnded } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';

export class RecordDelivery extends Command<Position> {
  constructor(readonly delivery: DeliveryEnded['data']) {
    super();
  }
}

@CommandHandler(RecordDelivery)
export class RecordDeliveryHandler {
  constructor(private readonly journal: Journal) {}

  /** A message that went out twice is recorded twice, since that is what happened. */
  async execute({ delivery }: RecordDelivery): Promise<Position> {
    const event: DeliveryEnded = { type: 'DeliveryEnded', data: delivery };
    return (await this.journal.decide(alertStream(delivery.alert), () => event)).position;
  }
}
