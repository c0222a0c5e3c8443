import type { Configuration } from '@libs/domain/configurations/configuration';
import type { TableReader } from '@libs/read-store/read-store';
import { keyOf } from '@libs/read-store/table';
import { readHistories, type RunSource } from './read-histories';
import type { RunKey } from './run-key';
import type { RunSelection } from './run-selection';

/** The selected runs of one configuration and sdk, oldest first. Its pages, or all of it, may turn out empty. */
export interface StreamedGroup<Item, Of = Configuration> {
  configuration: Of;
  pages: AsyncIterable<Item[]>;
}

export type StreamedGroups<Item, Of = Configuration> = AsyncIterable<StreamedGroup<Item, Of>>;

const CONFIGURATIONS_AT_ONCE = 8;
/** Runs are found newest first and sent oldest first. Of any more than this, only the keys wait in memory. */
const MOST_RUNS_HELD = 4000;
const PAGE_RUNS = 500;

/** As `readHistories`, for an answer of any size. */
export async function* streamHistories<Key extends RunKey, Value extends object, Item>(
  tables: TableReader,
  selection: RunSelection,
  suite: string,
  source: RunSource<Key, Value, Item>,
): StreamedGroups<Item> {
  type Entry = { item: Item; key?: undefined } | { key: Key; item?: undefined };
  async function* pagesOf(entries: Entry[]): AsyncIterable<Item[]> {
    for (let start = 0; start < entries.length; start += PAGE_RUNS) {
      const page = entries.slice(start, start + PAGE_RUNS);
      const keys = page.filter(({ key }) => key).map(({ key }) => key!);
      const reread = (keys.length > 0 ? await tables.getMany(source.table, keys) : []).map(
        (row) => row && source.pick(row),
      );
      yield page.map(({ key, item }) => (key ? reread.shift() : item)).filter((item) => item !== undefined);
    }
  }

  for (let start = 0; start < selection.configurations.length; start += CONFIGURATIONS_AT_ONCE) {
    const configurations = selection.configurations.slice(start, start + CONFIGURATIONS_AT_ONCE);
    let held = 0;
    const pick = (row: Key & Value): Entry | undefined => {
      const item = source.pick(row);
      if (item === undefined) return undefined;
      return ++held <= MOST_RUNS_HELD ? { item } : { key: keyOf(source.table, row) as Key };
    };
    for (const { configuration, results } of await readHistories(tables, { ...selection, configurations }, suite, {
      ...source,
      pick,
    })) {
      yield { configuration, pages: pagesOf(results) };
    }
  }
}
