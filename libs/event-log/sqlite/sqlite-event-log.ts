import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BroadcastChannel } from 'node:worker_threads';
import type { Database, Statement } from 'better-sqlite3';
import { codeOf, messageOf, Unavailable } from '@libs/support/errors';
import {
  EventLog,
  type LogRecord,
  type NewRecord,
  PAGE,
  type Position,
  refuseOversized,
  RevisionConflict,
  sizeOf,
  START,
} from '../event-log';
import { openLogFile } from './open-log-file';

type Row = Omit<LogRecord, 'position' | 'attachment'> & { sequence: number; attachment: Buffer | null };

interface Append {
  stream: string;
  revision: number;
  record: NewRecord;
}

/** Appends of this process wake its subscribers at once. Those of other processes are found by looking. */
const POLL_MS = 50;

export class SqliteEventLog extends EventLog {
  readonly kind = 'SQLite';
  readonly unit = 'events';
  private readonly database: Database;
  private readonly statements = new Map<string, Statement>();
  /** Reaches the other threads that have this log open. */
  private readonly appended: BroadcastChannel;
  private readonly sleepers = new Set<() => void>();
  private group?: { appends: Append[]; committed: Promise<(Position | undefined)[]> };

  constructor(folder: string) {
    super();
    this.database = openLogFile(folder);
    this.appended = new BroadcastChannel(`event-log:${resolve(folder)}`);
    this.appended.onmessage = (): void => this.wakeSubscribers();
    this.appended.unref();
  }

  identity(): Promise<string> {
    return this.attempt(() => this.sql('SELECT id FROM identity').pluck().get() as string);
  }

  /** Appends made in one turn of the event loop share a transaction, and so one wait for the disk. */
  async append(stream: string, revision: number, record: NewRecord): Promise<Position> {
    refuseOversized(record);
    this.group ??= { appends: [], committed: nextTurn().then(() => this.commitGroup()) };
    const index = this.group.appends.push({ stream, revision, record }) - 1;
    const position = (await this.group.committed)[index];
    if (position === undefined) throw new RevisionConflict(stream, revision);
    return position;
  }

  readStream(stream: string): Promise<LogRecord[]> {
    const query = 'SELECT * FROM records WHERE stream = ? ORDER BY revision';
    return this.attempt(() => (this.sql(query).all(stream) as Row[]).map(toRecord));
  }

  async head(): Promise<Position> {
    const last = await this.attempt(() => this.sql('SELECT max(sequence) FROM records').pluck().get() as number | null);
    return last === null ? START : toPosition(last);
  }

  async *subscribe(after: Position, signal: AbortSignal): AsyncIterable<LogRecord[]> {
    let position = after;
    while (!signal.aborted) {
      const page = await this.attempt(() => this.readPage(position));
      if (page.length === 0) {
        await this.sleep(signal);
        continue;
      }
      position = page.at(-1)!.position;
      yield page;
      // Reading never waits, so without this a long replay would starve the thread's other work.
      await nextTurn();
    }
  }

  distance(from: Position, to: Position): number {
    return Number(to) - Number(from);
  }

  sizeInBytes(): Promise<number> {
    const query = 'SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()';
    return this.attempt(() => this.sql(query).pluck().get() as number);
  }

  async close(): Promise<void> {
    await this.group?.committed.catch(() => undefined);
    this.appended.close();
    this.database.close();
  }

  private async commitGroup(): Promise<(Position | undefined)[]> {
    const { appends } = this.group!;
    this.group = undefined;
    const insertAll = (): (Position | undefined)[] => appends.map((append) => this.insert(append));
    const positions = await this.attempt(() => this.database.transaction(insertAll).immediate());
    this.appended.postMessage(null);
    this.wakeSubscribers();
    return positions;
  }

  /** Undefined on a conflict. */
  private insert({ stream, revision, record }: Append): Position | undefined {
    const count = this.sql('SELECT coalesce(max(revision) + 1, 0) FROM records WHERE stream = ?').pluck().get(stream);
    if (count !== revision) {
      const query = 'SELECT sequence FROM records WHERE stream = ? AND revision = ? AND id = ?';
      const repeated = this.sql(query).pluck().get(stream, revision, record.id) as number | undefined;
      return repeated === undefined ? undefined : toPosition(repeated);
    }
    const { id, type, schemaVersion, data, attachment = null } = record;
    const insert = this.sql('INSERT INTO records VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)');
    return toPosition(Number(insert.run(stream, revision, id, type, schemaVersion, data, attachment).lastInsertRowid));
  }

  private readPage(after: Position): LogRecord[] {
    const page: LogRecord[] = [];
    let bytes = 0;
    for (const row of this.sql('SELECT * FROM records WHERE sequence > ? ORDER BY sequence').iterate(Number(after))) {
      const record = toRecord(row as Row);
      bytes += sizeOf(record);
      if (page.push(record) >= PAGE.records || bytes >= PAGE.bytes) break;
    }
    return page;
  }

  private sleep(signal: AbortSignal): Promise<void> {
    return new Promise((done) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', wake);
        this.sleepers.delete(wake);
        done();
      };
      const timer = setTimeout(wake, POLL_MS);
      signal.addEventListener('abort', wake);
      this.sleepers.add(wake);
    });
  }

  private wakeSubscribers(): void {
    for (const wake of this.sleepers) wake();
  }

  private sql(text: string): Statement {
    if (!this.statements.has(text)) this.statements.set(text, this.database.prepare(text));
    return this.statements.get(text)!;
  }

  private attempt<T>(work: () => T): Promise<T> {
    return new Promise<T>((done) => done(work())).catch((error: unknown) => {
      throw codeOf(error).startsWith('SQLITE_') ? new Unavailable(`The event log failed: ${messageOf(error)}`) : error;
    });
  }
}

function toPosition(sequence: number): Position {
  return String(sequence).padStart(16, '0');
}

function toRecord({ sequence, attachment, ...fields }: Row): LogRecord {
  return { ...fields, position: toPosition(sequence), ...(attachment && { attachment }) };
}
