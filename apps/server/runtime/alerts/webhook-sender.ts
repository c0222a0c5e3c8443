import type { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Logger } from 'pino';
import { RecordDelivery } from '@libs/commands/record-alert/record-delivery.handler';
import type { Webhook } from '@libs/domain/alerts/webhook';
import type { DeliveryEnded } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import type { Journal } from '@libs/event-log/journal';
import { type PostFailure, postWebhook } from '@libs/integrations/post-webhook';
import type { WaitingMessage } from '@libs/read-models/alerts/alerts.projection';
import { ListWaitingMessages } from '@libs/read-models/alerts/list-waiting-messages.query';
import type { LiveViews } from '@libs/replay/live-views';
import { nowInSeconds } from '@libs/support/clock';
import { Unavailable } from '@libs/support/errors';
import type { AlertNotes } from './alert-notes';
import { catchUp, OwnEvents } from './catch-up';
import { endOfRestore } from './end-of-restore';

const KEEP_SECONDS = 7 * 86_400;
/** The wait doubles from a second, up to these. */
const LONGEST_WAIT_MS = { receiver: 30_000, refusedMessage: 3_600_000 };

interface Parts {
  commands: CommandBus;
  queries: QueryBus;
  views: LiveViews;
  journal: Journal;
  notes: AlertNotes;
  logger: Logger;
}

interface Retry {
  cause: string;
  failures: number;
  dueAt: number;
}

/** Sends one webhook its messages, in order. One that the receiver refuses is tried again later, and holds up no other. */
export class WebhookSender {
  private readonly ownEvents: OwnEvents;
  private readonly refused = new Map<string, Retry>();
  private away?: Retry;
  private isTroubleCleared = false;

  constructor(
    private readonly parts: Parts,
    private readonly webhook: Webhook,
  ) {
    this.ownEvents = new OwnEvents(parts.views, () => parts.journal.log.head());
  }

  async send(signal: AbortSignal): Promise<void> {
    if (!isDue(this.away)) return;
    await this.ownEvents.afterThem(async () => {
      const { queries, views, notes } = this.parts;
      const waiting = await queries.execute(new ListWaitingMessages(this.webhook.key));
      if (waiting.length === 0 && this.isTroubleCleared) return;
      if (waiting.length > 0) await this.checkRestore(waiting[0]!);
      let recorded: Position | undefined;
      for (const one of waiting) {
        recorded = (await this.deliver(one, signal)) ?? recorded;
        if (!isDue(this.away)) break;
      }
      const trouble = this.away ?? [...this.refused.values()][0];
      await notes.setTrouble(this.webhook.key, trouble?.cause);
      this.isTroubleCleared = !trouble;
      if (recorded) await catchUp(views, recorded);
    });
  }

  /** For a moment, the read models can show a backup's messages without the end of the restore, which drops them. */
  private async checkRestore(oldest: WaitingMessage): Promise<void> {
    if (oldest.position <= (await endOfRestore(this.parts.journal)))
      throw new Unavailable('The read models are behind');
  }

  /** Returns the position of what it recorded, if the message waits no more. */
  private async deliver(waiting: WaitingMessage, signal: AbortSignal): Promise<Position | undefined> {
    const { id, time } = waiting.message;
    if (nowInSeconds() - time > KEEP_SECONDS) return this.record(waiting, 'expired');
    if (!isDue(this.refused.get(id))) return undefined;
    signal.throwIfAborted();
    const failure = await postWebhook(this.webhook, waiting.message, signal);
    if (!failure) return this.record(waiting, 'delivered');
    signal.throwIfAborted();
    const last = failure.isRefusal ? this.refused.get(id) : this.away;
    if (!last) this.parts.logger.warn(`An alert for ${this.webhook.name} has to wait: ${failure.cause}`);
    this.away = failure.isRefusal ? undefined : retryAfter(failure, last);
    if (failure.isRefusal) this.refused.set(id, retryAfter(failure, last));
    return undefined;
  }

  private record({ alert, message }: WaitingMessage, outcome: DeliveryEnded['data']['outcome']): Promise<Position> {
    const { key: webhook, name } = this.webhook;
    if (outcome === 'expired') this.parts.logger.error(`An alert for ${name} has waited for a week, and is given up`);
    this.refused.delete(message.id);
    this.away = undefined;
    const delivery = { alert, message: message.id, webhook, outcome, endedAt: nowInSeconds() };
    return this.parts.commands.execute(new RecordDelivery(delivery));
  }
}

const isDue = (retry: Retry | undefined): boolean => !retry || performance.now() >= retry.dueAt;

function retryAfter({ cause, isRefusal, retryAfterSeconds = 0 }: PostFailure, last: Retry | undefined): Retry {
  const failures = (last?.failures ?? 0) + 1;
  const doubled = Math.min(500 * 2 ** failures, isRefusal ? LONGEST_WAIT_MS.refusedMessage : LONGEST_WAIT_MS.receiver);
  const asked = Math.min(1000 * retryAfterSeconds, LONGEST_WAIT_MS.refusedMessage);
  return { cause, failures, dueAt: performance.now() + Math.max(doubled, asked) };
}
