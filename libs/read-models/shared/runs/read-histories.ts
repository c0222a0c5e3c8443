import type { RunGroup } from '@libs/api/shared/shapes';
import { matchesSdk } from '@libs/domain/configurations/configuration-filter';
import type { TableReader } from '@libs/read-store/read-store';
import type { Table } from '@libs/read-store/table';
import { runsByTime } from '../../runs/runs.tables';
import { type CataloguedConfiguration, historiesOf } from './configurations';
import type { HistoryKey, RunKey, RunPlace } from './run-key';
import { configurationsWith, type Interval, type RunSelection } from './run-selection';
import { scanHistories } from './scan-histories';

/** A table with rows for runs, and what to make of each. */
export interface RunSource<Key extends RunKey, Value extends object, Item> {
  table: Table<Key, Value>;
  /** Key fields between the history and the run's place. */
  within?: Partial<Key>;
  /** By configuration id, a uuid before which `pick` would find nothing. */
  firstUuids?: ReadonlyMap<string, number>;
  /** A run for which this returns undefined is passed over, and does not count toward the limit. */
  pick: (row: Key & Value) => Item | undefined;
}

/** The newest runs of a suite in each selected configuration. Every filter is applied before the limit. */
export async function readHistories<Key extends RunKey, Value extends object, Item>(
  tables: TableReader,
  selection: RunSelection,
  suite: string,
  source: RunSource<Key, Value, Item>,
): Promise<RunGroup<Item>[]> {
  const groups = configurationsWith(suite, selection).map(async (one) => {
    const { id, configuration } = one;
    const uuids = { ...selection.uuids, min: Math.max(selection.uuids.min, source.firstUuids?.get(id) ?? -Infinity) };
    if (uuids.min > uuids.max) return [];
    const bySdk = await readNewest(
      pagesOf(tables, { ...selection, uuids }, historiesOf(suite, one), source),
      selection,
      source.pick,
    );
    return [...bySdk].map(([sdk, items]) => ({
      configuration: sdk === '' ? configuration : { ...configuration, sdk },
      results: items.reverse(),
    }));
  });
  return (await Promise.all(groups)).flat();
}

/** The selected rows of one configuration, whatever their sdk, in commit order. */
export async function readRuns<Value extends object>(
  tables: TableReader,
  selection: RunSelection,
  suite: string,
  configuration: CataloguedConfiguration,
  table: Table<RunKey, Value>,
): Promise<(RunKey & Value)[]> {
  const groups = await readHistories(tables, { ...selection, configurations: [configuration] }, suite, {
    table,
    pick: (row) => row,
  });
  return groups.flatMap(({ results }) => results).sort((a, b) => a.uuid - b.uuid || a.startTime - b.startTime);
}

async function readNewest<Row extends RunPlace, Item>(
  pages: AsyncIterable<(Row | undefined)[]>,
  selection: RunSelection,
  pick: (row: Row) => Item | undefined,
): Promise<Map<string, Item[]>> {
  const bySdk = new Map<string, Item[]>();
  let count = 0;
  for await (const page of pages) {
    for (const row of page) {
      const item = row && isSelected(row, selection) ? pick(row) : undefined;
      if (row === undefined || item === undefined) continue;
      if (!bySdk.get(row.sdk)?.push(item)) bySdk.set(row.sdk, [item]);
      if (++count === selection.limit) return bySdk;
    }
  }
  return bySdk;
}

/** Rows of one configuration, newest first. */
async function* pagesOf<Key extends RunKey, Value extends object>(
  tables: TableReader,
  selection: RunSelection,
  histories: readonly HistoryKey[],
  { table, within }: RunSource<Key, Value, unknown>,
): AsyncIterable<((Key & Value) | undefined)[]> {
  const newestFirst = { descending: true, expectedRows: selection.limit };
  if (selection.order === 'commit') {
    const ranges = histories.map((history) => ({ ...history, ...within }) as Partial<Key>);
    yield* scanHistories(tables, table, ranges, { ...selection.uuids, ...newestFirst });
    return;
  }
  for await (const page of scanHistories(tables, runsByTime, histories, { ...selection.times, ...newestFirst })) {
    const keys = page.filter((run) => isSelected(run, selection)).map((run) => ({ ...run, ...within }) as Key);
    yield await tables.getMany(table, keys);
  }
}

export function isSelected({ uuid, startTime, sdk }: RunPlace, { uuids, times, filter }: RunSelection): boolean {
  return contains(uuids, uuid) && contains(times, startTime) && matchesSdk(filter, sdk);
}

const contains = ({ min, max }: Interval, value: number): boolean => value >= min && value <= max;
