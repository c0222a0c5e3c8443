import type { LogRecord } from '@libs/event-log/event-log';
import type { Table } from '@libs/read-store/table';

/** An event that cannot be read or applied, and that is not known to be a run's upload. */
export interface SetAsideEvent {
  stream: string;
  revision: number;
  cause: string;
}

export type EventPlace = Pick<LogRecord, 'position' | 'stream' | 'revision'>;

/** A row goes only with a rebuild in which the event is gone or can be applied. */
export const setAsideEvents: Table<{ position: string }, SetAsideEvent> = {
  name: 'set_aside_events',
  key: { position: 'text' },
  value: { stream: 'text', revision: 'integer', cause: 'text' },
};
