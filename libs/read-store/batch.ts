import { type Change, readOne, type TableReader } from './read-store';
import type { Row, Table } from './table';

/** Changes that wait to be committed together. Rows are not copied, so they must not be changed once put. */
export class Batch {
  private readonly changes: Change[] = [];

  constructor(private readonly stored: TableReader) {}

  get size(): number {
    return this.changes.length;
  }

  put<Key extends object, Value extends object>(table: Table<Key, Value>, row: NoInfer<Key & Value>): void {
    this.changes.push({ table, row: row as Row, isDelete: false });
  }

  delete<Key extends object>(table: Table<Key>, key: NoInfer<Key>): void {
    this.changes.push({ table, row: key as Row, isDelete: true });
  }

  /** The row as it will be once the batch is committed. */
  async get<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    key: NoInfer<Key>,
  ): Promise<(Key & Value) | undefined> {
    const fields = Object.keys(table.key);
    const pending = this.changes.findLast(
      (change) => change.table === table && fields.every((field) => change.row[field] === (key as Row)[field]),
    );
    if (!pending) return readOne(this.stored, table, key);
    return pending.isDelete ? undefined : (pending.row as Key & Value);
  }

  /** Forgets everything after the first `size` changes. */
  truncate(size: number): void {
    this.changes.length = size;
  }

  drain(): Change[] {
    return this.changes.splice(0);
  }
}
