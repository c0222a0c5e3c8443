import { type Change, readOne, type TableReader } from './read-store';
import type { Row, Table } from './table';

/** Under MongoDB's 16 MiB for a document. It holds on every store, so that they all set the same uploads aside. */
const MAX_FIELD_BYTES = 16_000_000;

/** Changes that wait to be committed together. Rows are not copied, so they must not be changed once put. */
export class Batch {
  private readonly changes: Change[] = [];

  constructor(private readonly stored: TableReader) {}

  get size(): number {
    return this.changes.length;
  }

  put<Key extends object, Value extends object>(table: Table<Key, Value>, row: NoInfer<Key & Value>): void {
    for (const field in table.value) {
      const value = (row as Row)[field];
      if (ArrayBuffer.isView(value) && value.byteLength > MAX_FIELD_BYTES) {
        throw new Error(`A row of ${table.name} would pass the limit of ${MAX_FIELD_BYTES} bytes`);
      }
    }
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
