import type { TableReader } from '@libs/read-store/read-store';
import { keyValuesOf, type Range, type Table } from '@libs/read-store/table';
import { compareText } from '@libs/support/text-order';

/** One scan over several histories of a table, in the order that their rows would have in one. */
export async function* scanHistories<Key extends object, Value extends object>(
  tables: TableReader,
  table: Table<Key, Value>,
  histories: readonly Partial<NoInfer<Key>>[],
  range: Omit<Range<Key>, 'where'>,
): AsyncIterable<(Key & Value)[]> {
  const scans = histories.map((where) => tables.scan(table, { ...range, where }));
  if (scans.length <= 1) {
    yield* scans[0] ?? [];
    return;
  }

  const fixed = Object.keys(histories[0]!).length;
  const compare = (a: Key, b: Key): number => (range.descending ? -1 : 1) * compareFrom(fixed, table, a, b);
  const sources = scans.map((scan) => ({ pages: scan[Symbol.asyncIterator](), rows: [] as (Key & Value)[] }));
  try {
    for (let open = sources; ;) {
      for (const source of open) source.rows = source.rows.length > 0 ? source.rows : await nextRows(source.pages);
      open = open.filter(({ rows }) => rows.length > 0);
      if (open.length === 0) return;
      // No source has anything unread that comes before this row.
      const bound = open.map(({ rows }) => rows.at(-1)!).sort(compare)[0]!;
      yield open
        .flatMap(({ rows }) => rows.splice(0, rows.findLastIndex((row) => compare(row, bound) <= 0) + 1))
        .sort(compare);
    }
  } finally {
    for (const { pages } of sources) await pages.return?.();
  }
}

/** Empty only at the end. */
async function nextRows<Row>(pages: AsyncIterator<Row[]>): Promise<Row[]> {
  for (let page = await pages.next(); !page.done; page = await pages.next())
    if (page.value.length > 0) return [...page.value];
  return [];
}

function compareFrom(field: number, table: Table, a: object, b: object): number {
  const [ofA, ofB] = [keyValuesOf(table, a), keyValuesOf(table, b)];
  const at = ofA.findIndex((value, index) => index >= field && value !== ofB[index]);
  const [first, second] = [ofA[at] ?? 0, ofB[at] ?? 0];
  return typeof first === 'number' ? first - Number(second) : compareText(first, String(second));
}
