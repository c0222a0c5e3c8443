import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Change, type Checkpoint, CheckpointMoved, type Generation } from '../read-store';
import {
  type Bounds,
  boundsOf,
  fieldsOf,
  type KeyValue,
  keyValuesOf,
  type Range,
  type Row,
  type Table,
} from '../table';
import { attempt, type Connection } from './connection';
import { columnsOf, createTableSql, deleteSql, putSql, scanSql } from './sql';

const PAGE_ROWS = 1000;

export function generationSchema(tables: readonly Table[]): string {
  const checkpoint = `CREATE TABLE _checkpoint (position TEXT NOT NULL, stream TEXT NOT NULL, recordId TEXT NOT NULL) STRICT;
    INSERT INTO _checkpoint VALUES ('', '', '')`;
  return [checkpoint, ...tables.map(createTableSql)].join(';');
}

export class SqliteGeneration implements Generation {
  private readonly writers = new Map<Table, (change: Change) => void>();

  constructor(private readonly connection: Connection) {}

  checkpoint(): Promise<Checkpoint> {
    return attempt(() => this.connection.sql('SELECT * FROM _checkpoint').get() as Checkpoint);
  }

  getMany<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    keys: readonly Key[],
  ): Promise<((Key & Value) | undefined)[]> {
    const get = (key: Key): Row | undefined => {
      const values = keyValuesOf(table, key);
      const fixed = Object.keys(table.key).map((field, index): Bounds['fixed'][0] => [field, values[index]!]);
      return this.readPage(table, { fixed, free: [], comparisons: [] }, false, 1)[0];
    };
    return attempt(() => keys.map(get) as ((Key & Value) | undefined)[]);
  }

  async *scan<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    range: Range<Key>,
  ): AsyncIterable<(Key & Value)[]> {
    const bounds = boundsOf(table, range);
    let remaining = range.limit ?? Infinity;
    let wanted = range.expectedRows ?? PAGE_ROWS;
    let after: KeyValue[] | undefined;
    while (remaining > 0) {
      const size = Math.min(remaining, wanted, PAGE_ROWS);
      const page = await attempt(() => this.readPage(table, bounds, range.descending ?? false, size, after));
      if (page.length > 0) yield page as (Key & Value)[];
      if (page.length < size || bounds.free.length === 0) return;
      after = bounds.free.map((field) => page.at(-1)![field] as KeyValue);
      remaining -= size;
      wanted *= 4;
      // Reading never waits, so without this a long scan would hold up every other request.
      if (remaining > 0) await nextTurn();
    }
  }

  commit(changes: readonly Change[], from: Checkpoint, to: Checkpoint): Promise<void> {
    return attempt(() =>
      this.connection.transaction(() => {
        const move = this.connection.sql(
          'UPDATE _checkpoint SET position = ?, stream = ?, recordId = ? WHERE position = ?',
        );
        if (move.run(to.position, to.stream, to.recordId, from.position).changes === 0) throw new CheckpointMoved();
        for (const change of changes) this.writerFor(change.table)(change);
      }),
    );
  }

  release(): void {
    this.connection.close();
  }

  private readPage(table: Table, bounds: Bounds, descending: boolean, size: number, after?: KeyValue[]): Row[] {
    const { text, parameters } = scanSql(table, bounds, descending, after);
    const columns = [...fieldsOf(table.key).slice(bounds.fixed.length), ...fieldsOf(table.value)];
    const found = this.connection.sql(text).raw().all(parameters, size) as unknown[][];
    return found.map((cells) => {
      const row: Row = {};
      for (const [field, value] of bounds.fixed) row[field] = value;
      columns.forEach(([field, type], at) => {
        row[field] = type === 'json' ? JSON.parse(cells[at] as string) : cells[at];
      });
      return row;
    });
  }

  private writerFor(table: Table): (change: Change) => void {
    let write = this.writers.get(table);
    if (!write) {
      const columns = columnsOf(table);
      const put = this.connection.sql(putSql(table));
      const remove = this.connection.sql(deleteSql(table));
      write = ({ row, isDelete }): void => {
        if (isDelete) remove.run(keyValuesOf(table, row));
        else put.run(columns.map(([field, type]) => (type === 'json' ? JSON.stringify(row[field]) : row[field])));
      };
      this.writers.set(table, write);
    }
    return write;
  }
}
