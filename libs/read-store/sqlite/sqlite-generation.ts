import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Change, type Checkpoint, CheckpointMoved, type Generation } from '../read-store';
import {
  type Bounds,
  boundsOf,
  fieldsOf,
  type FieldType,
  type KeyValue,
  keyValuesOf,
  type Range,
  type Row,
  type Table,
} from '../table';
import { attempt, type Connection } from './connection';
import { columnsOf, createTableSql, deleteSql, getSql, putSql, scanSql } from './sql';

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
    return attempt(() => {
      const select = this.connection.sql(getSql(table)).raw();
      const [keyFields, columns] = [Object.keys(table.key), fieldsOf(table.value)];
      return keys.map((key) => {
        const values = keyValuesOf(table, key);
        const cells = select.get(values) as unknown[] | undefined;
        return cells && (rowOf(keyFields, values, columns, cells) as Key & Value);
      });
    });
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
    const [fields, values] = [bounds.fixed.map(([field]) => field), bounds.fixed.map(([, value]) => value)];
    return found.map((cells) => rowOf(fields, values, columns, cells));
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

/** The key fields that were asked for, and the cells that were read. */
function rowOf(
  fields: readonly string[],
  values: readonly KeyValue[],
  columns: readonly [string, FieldType][],
  cells: readonly unknown[],
): Row {
  const row: Row = {};
  for (let at = 0; at < fields.length; at++) row[fields[at]!] = values[at];
  for (let at = 0; at < columns.length; at++) {
    const column = columns[at]!;
    row[column[0]] = column[1] === 'json' ? JSON.parse(cells[at] as string) : cells[at];
  }
  return row;
}
