import { Command, CommandHandler } from '@nestjs/cqrs';
import type { Announcement } from '@libs/domain/alerts/alert';
import { type AlertAnnounced, alertStream } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, Journal } from '@libs/event-log/journal';

export class RecordAnnouncement extends Command<Position> {
  constructor(readonly announcement: Announcement) {
    super();
  }
}

@CommandHandler(RecordAnnouncement)
export class RecordAnnouncementHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ announcement }: RecordAnnouncement): Promise<Position> {
    const { id, round, isClosed, audience } = announcement.alert;
    // A process that has just lost the lease may have decided the same.
    const saysTheSame = ({ data: { alert } }: AlertAnnounced): boolean =>
      alert.round === round && alert.isClosed === isClosed && audience.every((key) => alert.audience.includes(key));
    const event = await this.journal.decide<AlertAnnounced>(
      alertStream(id),
      (history) =>
        eventsOfType(history, 'AlertAnnounced').find(saysTheSame) ?? { type: 'AlertAnnounced', data: announcement },
    );
    return event.position;
  }
}
