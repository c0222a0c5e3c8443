import type { Collection, Db, Document } from 'mongodb';
import { Unavailable } from '@libs/support/errors';
import { type Change, type Checkpoint, CheckpointMoved, type Generation } from '../read-store';
import { type Bounds, boundsOf, keyText, type Range, type Row, type Table } from '../table';
import type { Connection } from './connection';
import { collectionName, filterBeyond, filterOf, NOT_DELETED, toRows } from './documents';
import { findPage } from './find-page';
import { writeChanges } from './write-changes';

const PAGE_ROWS = 2000;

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
      for await (const page of this.pages(table, filter, boundsOf(table, {}), {})) {
        for (const row of page) found.set(keyText(table, row), row);
      }
    }
    return keys.map((key) => found.get(keyText(table, key)) as (Key & Value) | undefined);
  }

  scan<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    range: Range<Key>,
  ): AsyncIterable<(Key & Value)[]> {
    const bounds = boundsOf(table, range);
    return this.pages(table, filterOf(bounds), bounds, range) as AsyncIterable<(Key & Value)[]>;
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

  private async *pages(
    table: Table,
    all: Document,
    { fixed, free }: Bounds,
    range: Range<object>,
  ): AsyncIterable<Row[]> {
    const { descending = false, limit = Infinity, expectedRows = PAGE_ROWS } = range;
    const sort = Object.fromEntries(Object.keys(table.key).map((field) => [field, descending ? -1 : 1]));
    const fields = [...(free.length > 0 ? free : Object.keys(table.key)), ...Object.keys(table.value)];
    let filter = all;
    for (let remaining = limit, wanted = expectedRows; remaining > 0; wanted *= 4) {
      const query = { filter, sort, fields, size: Math.min(remaining, wanted, PAGE_ROWS) };
      const { documents, mayGoOn } = await this.connection.call((database) =>
        findPage(database, collectionName(this.id, table.name), query),
      );
      if (documents.length > 0) yield toRows(table, documents, fixed);
      if (!mayGoOn || free.length === 0) return;
      filter = filterBeyond(all, free, documents.at(-1)!, descending);
      remaining -= documents.length;
    }
  }

  private collection(database: Db, table: Table): Collection {
    return database.collection(collectionName(this.id, table.name));
  }
}
