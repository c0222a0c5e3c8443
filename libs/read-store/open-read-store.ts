import { join } from 'node:path';
import type { ReadStore } from './read-store';
import { SqliteReadStore } from './sqlite/sqlite-read-store';

export interface ReadStoreSettings {
  dataFolder: string;
}

export function openReadStore({ dataFolder }: ReadStoreSettings): Promise<ReadStore> {
  return Promise.resolve(new SqliteReadStore(join(dataFolder, 'read')));
}
