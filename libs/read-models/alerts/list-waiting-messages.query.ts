import { Query, QueryHandler } from '@nestjs/cqrs';
import { readAll } from '@libs/read-store/read-store';
import { compareText } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import { type WaitingMessage, waitingMessages } from './alerts.projection';

/** Oldest first. */
export class ListWaitingMessages extends Query<WaitingMessage[]> {
  constructor(readonly webhook: string) {
    super();
  }
}

@QueryHandler(ListWaitingMessages)
export class ListWaitingMessagesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ webhook }: ListWaitingMessages): Promise<WaitingMessage[]> {
    const rows = await readAll((await this.views.current()).tables, waitingMessages, { where: { webhook } });
    return rows.sort((a, b) => compareText(a.position, b.position));
  }
}
