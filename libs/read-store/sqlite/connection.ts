import Sqlite, { type Database, type Statement } from 'better-sqlite3';
import { codeOf, messageOf, refuseNewerFormat, Unavailable } from '@libs/support/errors';

const FORMAT = 1;

/** One open file of the read store. */
export class Connection {
  private readonly database: Database;
  private readonly statements = new Map<string, Statement>();

  /** Given a schema, it makes the file if there is none. */
  constructor(file: string, schema?: string) {
    this.database = new Sqlite(file, { fileMustExist: schema === undefined });
    try {
      refuseNewerFormat(`The read store ${file}`, this.format(), FORMAT);
      if (schema !== undefined && this.format() === 0) this.create(schema);
      // A power cut may lose the last commits, but each takes its checkpoint with it, so they are replayed.
      this.database.pragma('synchronous = NORMAL');
      // On macOS, only these keep a checkpoint's writes in order, and so the file whole.
      this.database.pragma('fullfsync = ON');
      this.database.pragma('checkpoint_fullfsync = ON');
      this.database.pragma('journal_size_limit = 16000000');
    } catch (error) {
      this.database.close();
      throw error;
    }
  }

  get isOpen(): boolean {
    return this.database.open;
  }

  sql(text: string): Statement {
    let statement = this.statements.get(text);
    if (!statement) this.statements.set(text, (statement = this.database.prepare(text)));
    return statement;
  }

  transaction(work: () => void): void {
    this.database.transaction(work).immediate();
  }

  close(): void {
    this.database.close();
  }

  private format(): number {
    return this.database.pragma('user_version', { simple: true }) as number;
  }

  private create(schema: string): void {
    // A row over a quarter of a page spills into pages of its own, and blocks of results are a few kilobytes.
    this.database.pragma('page_size = 16384');
    this.database.pragma('journal_mode = WAL');
    this.transaction(() => {
      if (this.format() === 0) this.database.exec(`${schema}; PRAGMA user_version = ${FORMAT}`);
    });
  }
}

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT)/.test(codeOf(error));
}

/** Runs synchronous work as the port's calls are run: to a promise, with store failures as `Unavailable`. */
export function attempt<T>(work: () => T): Promise<T> {
  return new Promise<T>((done) => done(work())).catch((error: unknown) => {
    const isStoreFailure = /^(SQLITE_|E[A-Z]+$)/.test(codeOf(error));
    throw isStoreFailure ? new Unavailable(`The read store failed: ${messageOf(error)}`) : error;
  });
}
