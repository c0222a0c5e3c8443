import { randomUUID } from 'node:crypto';
import { closeSync, fsyncSync, mkdirSync, openSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { messageOf, refuseNewerFormat, Unusable } from '@libs/support/errors';

const FORMAT = 1;

const SCHEMA = `
  CREATE TABLE identity (id TEXT NOT NULL) STRICT;
  CREATE TABLE records (
    sequence INTEGER PRIMARY KEY,
    stream TEXT NOT NULL,
    revision INTEGER NOT NULL,
    id TEXT NOT NULL,
    type TEXT NOT NULL,
    schemaVersion INTEGER NOT NULL,
    data TEXT NOT NULL,
    attachment BLOB,
    UNIQUE (stream, revision)
  ) STRICT;
  PRAGMA user_version = ${FORMAT};`;

export function openLogFile(folder: string): Database {
  const file = join(folder, 'events.sqlite');
  let database: Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    database = new Sqlite(file);
    prepare(database, file);
    syncParents(folder);
    return database;
  } catch (error) {
    database?.close();
    throw error instanceof Unusable ? error : new Unusable(`Cannot open the event log ${file}: ${messageOf(error)}`);
  }
}

/** SQLite syncs the folder that its files are in, but a power cut could still take that folder itself, or the data folder. */
function syncParents(folder: string): void {
  for (const parent of [dirname(folder), dirname(dirname(folder))]) {
    let descriptor: number | undefined;
    try {
      fsyncSync((descriptor = openSync(parent, 'r')));
    } catch {
      // Windows cannot sync a folder, and one that the server may not read was not made by it.
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
}

function prepare(database: Database, file: string): void {
  const format = (): number => database.pragma('user_version', { simple: true }) as number;
  refuseNewerFormat(`The event log ${file}`, format(), FORMAT);
  // Bodies span many pages, and each page is a write of its own.
  database.pragma('page_size = 16384');
  database.pragma('journal_mode = WAL');
  // An upload is answered once its append returns, so every commit must reach the disk.
  database.pragma('synchronous = FULL');
  // On macOS a plain fsync leaves the data in the drive's cache. Elsewhere these change nothing.
  database.pragma('fullfsync = ON');
  database.pragma('checkpoint_fullfsync = ON');
  // Bodies are written once and read once: a large cache would only hold memory.
  database.pragma('cache_size = -4000');
  if (format() > 0) return;
  database
    .transaction(() => {
      if (format() > 0) return;
      database.exec(SCHEMA);
      database.prepare('INSERT INTO identity VALUES (?)').run(randomUUID());
    })
    .immediate();
}
