import { join } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { codeOf, messageOf, Unusable } from '@libs/support/errors';

/** An exclusive lock on an empty database, which the system lets go of however the process ends. */
export function lockFolder(folder: string): () => void {
  let database: Database | undefined;
  try {
    database = new Sqlite(join(folder, 'server.lock'), { timeout: 500 });
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return () => void database!.close();
  } catch (error) {
    database?.close();
    throw new Unusable(
      codeOf(error) === 'SQLITE_BUSY'
        ? `Another resultsdb is already serving the data folder ${folder}. Stop it, or choose another folder with --data`
        : `Cannot write to the data folder ${folder}: ${messageOf(error)}`,
    );
  }
}
