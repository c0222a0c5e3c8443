import { join } from 'node:path';
import type { EventLog } from './event-log';

export interface EventLogSettings {
  dataFolder: string;
  /** Replaces SQLite. All streams start with the prefix, so that several logs can share one database. */
  eventStore?: {
    url: string;
    prefix: string;
    /** For how long a request waits while the server is away or has no leader. */
    retrySeconds?: number;
  };
}

/** Only the driver in use is loaded. A server need not be up yet. */
export async function openEventLog({ dataFolder, eventStore }: EventLogSettings): Promise<EventLog> {
  if (eventStore) {
    const { EventStoreDbLog } = await import('./eventstoredb/eventstoredb-log.js');
    return new EventStoreDbLog(eventStore.url, eventStore.prefix);
  }
  const { SqliteEventLog } = await import('./sqlite/sqlite-event-log.js');
  return new SqliteEventLog(join(dataFolder, 'log'));
}

/** Keeps a second server off a data folder that holds the log. Returns the way to let go. */
export async function claimDataFolder({ dataFolder, eventStore }: EventLogSettings): Promise<(() => void) | undefined> {
  return eventStore ? undefined : (await import('./sqlite/folder-lock.js')).lockFolder(dataFolder);
}
