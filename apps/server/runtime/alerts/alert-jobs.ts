import { Inject, Injectable } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Logger } from 'pino';
import { Journal } from '@libs/event-log/journal';
import { ReadStore } from '@libs/read-store/read-store';
import { LiveViews } from '@libs/replay/live-views';
import { LOGGER } from '../logger';
import { Integrations } from '../settings/integrations';
import { AlertNotes } from './alert-notes';
import { AlertWatch } from './alert-watch';
import { Announcer } from './announcer';
import { WebhookSender } from './webhook-sender';

export interface AlertJob {
  what: string;
  step: () => Promise<void>;
}

@Injectable()
export class AlertJobs {
  private readonly notes: AlertNotes;

  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly views: LiveViews,
    private readonly journal: Journal,
    private readonly announcer: Announcer,
    private readonly integrations: Integrations,
    @Inject(LOGGER) private readonly logger: Logger,
    readStore: ReadStore,
  ) {
    this.notes = new AlertNotes(readStore);
  }

  /** The steps to repeat while this process holds the lease. Each webhook has its own, so that none waits for another. */
  start(signal: AbortSignal): AlertJob[] {
    const { commands, queries, views, journal, announcer, notes, logger } = this;
    const { webhooks } = this.integrations;
    if (webhooks.length === 0) {
      // A webhook that is added later must not hear of the time between. If the store is away, the next start tries again.
      notes.setBookmark(undefined).catch(() => undefined);
      return [];
    }
    const parts = { commands, queries, views, journal, announcer, notes, logger };
    const watch = new AlertWatch(parts);
    return [
      { what: 'Looking for alerts', step: () => watch.look(signal) },
      ...webhooks.map((webhook) => {
        const sender = new WebhookSender(parts, webhook);
        return { what: `Sending alerts to ${webhook.name}`, step: () => sender.send(signal) };
      }),
    ];
  }
}
