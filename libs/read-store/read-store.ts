import type { Range, Row, Table } from './table';

export interface TableReader {
  /** The row of each key, in the order of the keys. */
  getMany<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    keys: readonly NoInfer<Key>[],
  ): Promise<((Key & Value) | undefined)[]>;

  /** The rows of a range in key order, in pages. Leaving the loop early ends the scan. */
  scan<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    range: Range<NoInfer<Key>>,
  ): AsyncIterable<(Key & Value)[]>;
}

export interface Change {
  table: Table;
  /** The whole row to put, or the key to delete. */
  row: Row;
  isDelete: boolean;
}

/** The last record of the log that a generation has taken in whole. All fields are "" at the start. */
export interface Checkpoint {
  position: string;
  stream: string;
  recordId: string;
}

export const NO_CHECKPOINT: Checkpoint = { position: '', stream: '', recordId: '' };

/** Another writer has moved the checkpoint, so this one's view is out of date. */
export class CheckpointMoved extends Error {
  constructor() {
    super('Another projector has moved the checkpoint');
  }
}

/** One complete set of read models. */
export interface Generation extends TableReader {
  checkpoint(): Promise<Checkpoint>;

  /**
   * Applies the changes in order, then moves the checkpoint, or fails with `CheckpointMoved` if it is not at `from`.
   * It need not be atomic: after a failure some of the changes may show, and the writer goes on from the checkpoint.
   * It never undoes what a commit to a later position wrote, however late it arrives.
   */
  commit(changes: readonly Change[], from: Checkpoint, to: Checkpoint): Promise<void>;

  release(): void;
}

export interface Versioned<Value> {
  value: Value;
  version: number;
}

/** Where the read models live. All of it can be thrown away. When it is away, calls fail with `Unavailable`. */
export abstract class ReadStore {
  abstract readonly kind: string;

  /** Control records are small JSON values outside any generation, such as which one is live. */
  abstract readControl<Value>(name: string): Promise<Versioned<Value> | undefined>;

  /** Writes the record as `version + 1` if it is still at `version` (0 when absent), and tells whether it did. */
  abstract swapControl(name: string, version: number, value: unknown): Promise<boolean>;

  /** For a record with one writer, where losing a race does no harm. */
  async overwriteControl(name: string, value: unknown): Promise<void> {
    await this.swapControl(name, (await this.readControl(name))?.version ?? 0, value);
  }

  /** An id is twelve hex digits. */
  abstract createGeneration(id: string, tables: readonly Table[]): Promise<void>;

  /** Undefined if it is not there, or is too damaged to open. */
  abstract openGeneration(id: string): Promise<Generation | undefined>;

  abstract listGenerations(): Promise<string[]>;

  abstract dropGeneration(id: string): Promise<void>;

  abstract close(): Promise<void>;
}

export async function readAll<Key extends object, Value extends object>(
  reader: TableReader,
  table: Table<Key, Value>,
  range: Range<NoInfer<Key>> = {},
): Promise<(Key & Value)[]> {
  const rows: (Key & Value)[] = [];
  for await (const page of reader.scan(table, range)) for (const row of page) rows.push(row);
  return rows;
}

/** The first `limit` rows of a range that pass a test. */
export async function readWhere<Key extends object, Value extends object>(
  reader: TableReader,
  table: Table<Key, Value>,
  range: Range<NoInfer<Key>>,
  limit: number,
  isWanted: (row: Key & Value) => boolean,
): Promise<(Key & Value)[]> {
  const rows: (Key & Value)[] = [];
  for await (const page of reader.scan(table, { ...range, expectedRows: limit })) {
    for (const row of page) if (isWanted(row) && rows.push(row) === limit) return rows;
  }
  return rows;
}

export async function readOne<Key extends object, Value extends object>(
  reader: TableReader,
  table: Table<Key, Value>,
  key: NoInfer<Key>,
): Promise<(Key & Value) | undefined> {
  return (await reader.getMany(table, [key]))[0];
}
