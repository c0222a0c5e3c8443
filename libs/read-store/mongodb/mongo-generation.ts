import type { Collection, Db, Document, FindCursor } from 'mongodb';
import { Unavailable } from '@libs/domain/errors';
import { type Change, type Checkpoint, CheckpointMoved, type Generation } from '../read-store';
import { boundsOf, keyText, type Range, type Row, type Table } from '../table';
import type { Connection } from './connection';
import { collectionName, filterOf, KEY_INDEX, NOT_DELETED, projectionWithout, toRows } from './documents';
import { writeChanges } from './write-changes';

const PAGE_ROWS = 2000;
const LEAST_PAGE_ROWS = 100;

export interface GenerationDocument {
  _id: string;
  format: number;
  tables: string[];
  checkpoint: Checkpoint;
}

export const generations = (database: Db): Collection<GenerationDocument> => database.collection('generations');

export class MongoGeneration implements Generation {
  constructor(
    private readonly connection: Connection,
    private readonly id: string,
  ) {}

  async checkpoint(): Promise<Checkpoint> {
    const stored = await this.connection.call((database) => generations(database).findOne({ _id: this.id }));
    if (!stored) throw new Unavailable('The read models have been dropped');
    return stored.checkpoint;
  }

  async getMany<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    keys: readonly Key[],
  ): Promise<((Key & Value) | undefined)[]> {
    const found = new Map<string, Row>();
    for (let start = 0; start < keys.length; start += PAGE_ROWS) {
      const some = keys.slice(start, start + PAGE_ROWS) as Row[];
      // A list for each field may match more rows than were asked for, but is one walk of the index.
      const lists = Object.keys(table.key).map(
        (field) => [field, { $in: [...new Set(some.map((key) => key[field]))] }] as const,
      );
      const filter = { ...Object.fromEntries(lists), ...NOT_DELETED };
      const options = { hint: KEY_INDEX, projection: projectionWithout([]), batchSize: PAGE_ROWS + 1 };
      const documents = await this.connection.call((database) =>
        this.collection(database, table).find(filter, options).toArray(),
      );
      for (const row of toRows(table, documents, [])) found.set(keyText(table, row), row);
    }
    return keys.map((key) => found.get(keyText(table, key)) as (Key & Value) | undefined);
  }

  async *scan<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    range: Range<Key>,
  ): AsyncIterable<(Key & Value)[]> {
    // To MongoDB, a limit of 0 means none.
    if (range.limit === 0) return;
    const bounds = boundsOf(table, range);
    const options = {
      hint: KEY_INDEX,
      sort: Object.keys(table.key).map((field): [string, 1 | -1] => [field, range.descending ? -1 : 1]),
      projection: projectionWithout(bounds.fixed),
      limit: range.limit,
      batchSize: Math.min(Math.max(range.expectedRows ?? PAGE_ROWS, LEAST_PAGE_ROWS), PAGE_ROWS),
    };
    let cursor: FindCursor<Document> | undefined;
    const nextPage = async (database: Db): Promise<Document[]> => {
      cursor ??= this.collection(database, table).find(filterOf(bounds), options);
      return (await cursor.hasNext()) ? cursor.readBufferedDocuments() : [];
    };
    try {
      for (let page; (page = await this.connection.call(nextPage)).length > 0;) {
        yield toRows(table, page, bounds.fixed) as (Key & Value)[];
      }
    } finally {
      // The answer need not wait for the server to forget the cursor.
      cursor?.close().catch(() => undefined);
    }
  }

  /** No transaction: every row is acknowledged first, and only then does the checkpoint move. */
  commit(changes: readonly Change[], from: Checkpoint, to: Checkpoint): Promise<void> {
    const byTable = new Map<Table, Change[]>();
    for (const change of changes) if (!byTable.get(change.table)?.push(change)) byTable.set(change.table, [change]);
    return this.connection.call(async (database) => {
      for (const isFirst of [true, false]) {
        const tables = [...byTable].filter(([table]) => (table.isWrittenFirst ?? false) === isFirst);
        await Promise.all(
          tables.map(([table, own]) => writeChanges(this.collection(database, table), own, to.position)),
        );
      }
      const filter = { _id: this.id, 'checkpoint.position': from.position };
      const { matchedCount } = await generations(database).updateOne(filter, { $set: { checkpoint: to } });
      if (matchedCount === 0) throw new CheckpointMoved();
    });
  }

  release(): void {
    // It holds nothing but the shared connection.
  }

  private collection(database: Db, table: Table): Collection {
    return database.collection(collectionName(this.id, table.name));
  }
}
