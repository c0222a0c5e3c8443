import type { Position } from '@libs/event-log/event-log';
import type { TableReader } from '@libs/read-store/read-store';
import { keyOf, keyText, type Range, type Table } from '@libs/read-store/table';
import type { ReadView } from '../read-view';
import { runUploads } from '../runs/runs.tables';
import { RUN_KEY, type RunKey } from '../shared/runs/run-key';

/** A run is new if it came after a position in the log, and did not start before a time. */
export interface Novelty {
  after: Position;
  startedFrom: number;
}

/** The view as it would be without the new runs. Whatever a query finds in it is no news, however it came about. */
export function withoutNewRuns(view: ReadView, novelty: Novelty): ReadView {
  return { ...view, tables: new EarlierRuns(view.tables, novelty) };
}

const isOfRuns = (table: Table): boolean => Object.keys(RUN_KEY).every((field) => field in table.key);

class EarlierRuns implements TableReader {
  private readonly areEarlier = new Map<string, boolean>();

  constructor(
    private readonly tables: TableReader,
    private readonly novelty: Novelty,
  ) {}

  async getMany<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    keys: readonly NoInfer<Key>[],
  ): Promise<((Key & Value) | undefined)[]> {
    const rows = await this.tables.getMany(table, keys);
    if (!isOfRuns(table)) return rows;
    const shown = new Set(await this.earlierAmong(rows.filter((row) => row !== undefined)));
    return rows.map((row) => (row && shown.has(row) ? row : undefined));
  }

  async *scan<Key extends object, Value extends object>(
    table: Table<Key, Value>,
    range: Range<NoInfer<Key>>,
  ): AsyncIterable<(Key & Value)[]> {
    if (!isOfRuns(table)) return yield* this.tables.scan(table, range);
    const { limit, expectedRows = limit, ...bounds } = range;
    let left = limit ?? Infinity;
    for await (const page of this.tables.scan(table, { ...bounds, expectedRows })) {
      const rows = (await this.earlierAmong(page)).slice(0, left);
      if (rows.length > 0) yield rows;
      if ((left -= rows.length) === 0) return;
    }
  }

  /** It asks about each run as it meets it, since more arrive while a query reads. */
  private async earlierAmong<Row extends object>(rows: readonly Row[]): Promise<Row[]> {
    const isRecent = (row: Row): boolean => (row as RunKey).startTime >= this.novelty.startedFrom;
    const unknown = rows.filter((row) => isRecent(row) && !this.areEarlier.has(keyText(runUploads, row)));
    const keys = unknown.map((row) => keyOf(runUploads, row) as unknown as RunKey);
    (await this.tables.getMany(runUploads, keys)).forEach((upload, at) =>
      this.areEarlier.set(
        keyText(runUploads, keys[at]!),
        upload !== undefined && upload.position <= this.novelty.after,
      ),
    );
    return rows.filter((row) => !isRecent(row) || this.areEarlier.get(keyText(runUploads, row)));
  }
}
