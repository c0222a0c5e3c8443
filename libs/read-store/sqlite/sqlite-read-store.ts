import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, messageOf, Unusable } from '@libs/support/errors';
import { type Generation, ReadStore, type Versioned } from '../read-store';
import type { Table } from '../table';
import { attempt, Connection, isDamage } from './connection';
import { generationSchema, SqliteGeneration } from './sqlite-generation';

const CONTROL_SCHEMA = 'CREATE TABLE control (name TEXT PRIMARY KEY, version INTEGER NOT NULL, value TEXT NOT NULL)';
const GENERATION_FILE = /^generation-(\w+)\.sqlite$/;

/** A folder with one file for the control records, and one for each generation. */
export class SqliteReadStore extends ReadStore {
  readonly kind = 'SQLite';
  private readonly control: Connection;
  private connections: Connection[] = [];

  constructor(private readonly folder: string) {
    super();
    try {
      mkdirSync(folder, { recursive: true });
      this.control = openControl(join(folder, 'control.sqlite'));
    } catch (error) {
      throw error instanceof Unusable
        ? error
        : new Unusable(`Cannot open the read store ${folder}: ${messageOf(error)}`);
    }
  }

  readControl<Value>(name: string): Promise<Versioned<Value> | undefined> {
    return attempt(() => {
      const select = this.control.sql('SELECT version, value FROM control WHERE name = ?');
      const row = select.get(name) as Versioned<string> | undefined;
      return row && { version: row.version, value: JSON.parse(row.value) as Value };
    });
  }

  swapControl(name: string, version: number, value: unknown): Promise<boolean> {
    const statement =
      version === 0
        ? 'INSERT OR IGNORE INTO control VALUES (:name, :version + 1, :json)'
        : 'UPDATE control SET version = :version + 1, value = :json WHERE name = :name AND version = :version';
    return attempt(() => this.control.sql(statement).run({ name, version, json: JSON.stringify(value) }).changes === 1);
  }

  createGeneration(id: string, tables: readonly Table[]): Promise<void> {
    return attempt(() => {
      mkdirSync(this.folder, { recursive: true });
      new Connection(this.fileOf(id), generationSchema(tables)).close();
    });
  }

  openGeneration(id: string): Promise<Generation | undefined> {
    return attempt(() => {
      if (!existsSync(this.fileOf(id))) return undefined;
      let connection: Connection | undefined;
      try {
        connection = new Connection(this.fileOf(id));
        connection.sql('SELECT * FROM _checkpoint').get();
      } catch (error) {
        connection?.close();
        // A plain SQLITE_ERROR here is "no such table": the file was emptied.
        if (isDamage(error) || codeOf(error) === 'SQLITE_ERROR') return undefined;
        throw error;
      }
      this.connections = [...this.connections.filter(({ isOpen }) => isOpen), connection];
      return new SqliteGeneration(connection);
    });
  }

  listGenerations(): Promise<string[]> {
    // The folder can be deleted under a running server.
    const files = (): string[] => (existsSync(this.folder) ? readdirSync(this.folder) : []);
    return attempt(() => files().flatMap((file) => GENERATION_FILE.exec(file)?.[1] ?? []));
  }

  dropGeneration(id: string): Promise<void> {
    return attempt(() => removeDatabase(this.fileOf(id)));
  }

  close(): Promise<void> {
    return attempt(() => [...this.connections, this.control].forEach((connection) => connection.close()));
  }

  private fileOf(id: string): string {
    return join(this.folder, `generation-${id}.sqlite`);
  }
}

function openControl(file: string): Connection {
  try {
    return new Connection(file, CONTROL_SCHEMA);
  } catch (error) {
    if (!isDamage(error)) throw error;
    // Nothing is lost: without its control records, the store is built again from the log.
    removeDatabase(file);
    return new Connection(file, CONTROL_SCHEMA);
  }
}

function removeDatabase(file: string): void {
  for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
}
