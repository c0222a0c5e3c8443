import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { messageOf, refuseNewerFormat, Unusable } from '@libs/domain/errors';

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
    return database;
  } catch (error) {
    database?.close();
    throw error instanceof Unusable ? error : new Unusable(`Cannot open the event log ${file}: ${messageOf(error)}`);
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
