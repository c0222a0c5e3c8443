import { Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { WebhookState } from '@libs/api/webhooks';
import { ListWaitingMessages } from '@libs/read-models/alerts/list-waiting-messages.query';
import { ReadStore } from '@libs/read-store/read-store';
import { counted } from '@libs/support/wording';
import { Integrations } from '../settings/integrations';
import { AlertNotes, WATCH } from './alert-notes';

/** What is waiting and what is failing, as any process can tell. */
@Injectable()
export class WebhookStatus {
  constructor(
    private readonly queries: QueryBus,
    private readonly readStore: ReadStore,
    private readonly integrations: Integrations,
  ) {}

  /** Undefined if there are no webhooks. */
  async read(): Promise<{ webhooks: WebhookState[]; problems: string[] } | undefined> {
    if (this.integrations.webhooks.length === 0) return undefined;
    const notes = new AlertNotes(this.readStore);
    const webhooks = await Promise.all(
      this.integrations.webhooks.map(async ({ key, name }): Promise<WebhookState> => {
        const waiting = await this.queries.execute(new ListWaitingMessages(key));
        const error = waiting.length > 0 ? await notes.trouble(key) : undefined;
        return { name, waiting: waiting.length, waiting_since: waiting[0]?.message.time, error };
      }),
    );
    const stuck = await notes.trouble(WATCH);
    const problems = webhooks.flatMap(({ name, waiting, error }) =>
      error ? `${counted(waiting, 'alert')} cannot be sent to ${name}: ${error}` : [],
    );
    return { webhooks, problems: stuck ? [`New runs cannot be checked for alerts: ${stuck}`, ...problems] : problems };
  }
}
