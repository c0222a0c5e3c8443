import { join } from 'node:path';
import type { EventLog } from './event-log';
import { SqliteEventLog } from './sqlite/sqlite-event-log';

export interface EventLogSettings {
  dataFolder: string;
}

export function openEventLog({ dataFolder }: EventLogSettings): Promise<EventLog> {
  return Promise.resolve(new SqliteEventLog(join(dataFolder, 'log')));
}
