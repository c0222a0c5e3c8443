import type { EventLog } from '@libs/event-log/event-log';
import { type EventLogSettings, openEventLog } from '@libs/event-log/open-event-log';
import { openReadStore, type ReadStoreSettings } from '@libs/read-store/open-read-store';
import type { ReadStore } from '@libs/read-store/read-store';

export type StoreSettings = EventLogSettings & ReadStoreSettings;

export interface Stores {
  log: EventLog;
  readStore: ReadStore;
}

export async function openStores(settings: StoreSettings): Promise<Stores> {
  const log = await openEventLog(settings);
  try {
    return { log, readStore: await openReadStore(settings) };
  } catch (error) {
    await log.close();
    throw error;
  }
}

export async function closeStores({ log, readStore }: Stores): Promise<void> {
  await Promise.all([log.close(), readStore.close()]);
}
