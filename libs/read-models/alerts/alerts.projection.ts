import { type Alert, type AlertMessage, scopeOf } from '@libs/domain/alerts/alert';
import type { Table } from '@libs/read-store/table';
import type { ReadModel } from '../read-model';

export const announcedAlerts: Table<{ project: string; scope: string; id: string }, { alert: Alert }> = {
  name: 'alerts',
  key: { project: 'text', scope: 'text', id: 'text' },
  value: { alert: 'json' },
};

export interface WaitingMessage {
  position: string;
  alert: string;
  message: AlertMessage;
}

export const waitingMessages: Table<{ webhook: string; id: string }, WaitingMessage> = {
  name: 'waiting_messages',
  key: { webhook: 'text', id: 'text' },
  value: { position: 'text', alert: 'text', message: 'json' },
};

/** What webhooks have been told of, and the messages that they have yet to take. */
export const alerts: ReadModel = {
  name: 'alerts',
  version: 1,
  tables: [announcedAlerts, waitingMessages],
  async onEvent(event, { batch }) {
    if (event.type === 'AlertAnnounced') {
      const { alert, messages } = event.data;
      batch.put(announcedAlerts, { project: alert.project, scope: scopeOf(alert), id: alert.id, alert });
      for (const { webhook, message } of messages)
        batch.put(waitingMessages, { webhook, id: message.id, position: event.position, alert: alert.id, message });
    } else if (event.type === 'DeliveryEnded') {
      batch.delete(waitingMessages, { webhook: event.data.webhook, id: event.data.message });
    } else if (event.type === 'RestoreFinished') {
      // What was waiting when the backup was made has most likely been sent since.
      for (const { webhook, id } of await batch.rows(waitingMessages, {}))
        batch.delete(waitingMessages, { webhook, id });
    }
  },
};
