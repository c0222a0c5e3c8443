import { join } from 'node:path';
import type { ReadStore } from './read-store';

export interface ReadStoreSettings {
  dataFolder: string;
  /** Replaces SQLite. */
  mongoUrl?: string;
}

/** Only the driver in use is loaded. A server need not be up yet. */
export async function openReadStore({ dataFolder, mongoUrl }: ReadStoreSettings): Promise<ReadStore> {
  if (mongoUrl) {
    const { MongoReadStore } = await import('./mongodb/mongo-read-store.js');
    return new MongoReadStore(mongoUrl);
  }
  const { SqliteReadStore } = await import('./sqlite/sqlite-read-store.js');
  return new SqliteReadStore(join(dataFolder, 'read'));
}
