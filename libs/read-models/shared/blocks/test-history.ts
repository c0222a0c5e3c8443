import type { TableReader } from '@libs/read-store/read-store';
import { resultBlocks } from '../../results/results.tables';
import type { RunPlace } from '../runs/run-key';
import type { RunSelection } from '../runs/run-selection';
import { type StreamedGroups, streamHistories } from '../runs/stream-histories';
import { firstUuidsOf } from '../tests/first-uuids';
import { numberOfTest } from '../tests/test-names';
import { BLOCK_SIZE, decodeSlot, type StoredResult } from './block-format';

interface WantedTest {
  suite: string;
  test: string;
  /** The selection spans so few commits that looking up where the test began would cost more than it saves. */
  isShortRange?: boolean;
}

/** One test's results in the selected runs. Runs without the test do not count toward the limit. */
export function streamTestHistory<Item>(
  tables: TableReader,
  selection: RunSelection,
  wanted: WantedTest,
  toItem: (result: StoredResult, run: RunPlace) => Item,
): StreamedGroups<Item> {
  return streamTestSlots(tables, selection, { ...wanted, table: resultBlocks }, (row, slot) => {
    const result = decodeSlot(row.packed, slot);
    return result && toItem(result, row);
  });
}

/** The same, over any table that is kept in blocks. */
export async function* streamTestSlots<Item>(
  tables: TableReader,
  selection: RunSelection,
  { suite, test, isShortRange, table }: WantedTest & { table: typeof resultBlocks },
  pick: (row: RunPlace & { packed: Uint8Array }, slot: number) => Item | undefined,
): StreamedGroups<Item> {
  const number = await numberOfTest(tables, suite, test);
  if (number === undefined) return;
  yield* streamHistories(tables, selection, suite, {
    table,
    within: { block: Math.floor(number / BLOCK_SIZE) },
    firstUuids: isShortRange ? undefined : await firstUuidsOf(tables, selection, suite, number),
    pick: (row) => pick(row, number % BLOCK_SIZE),
  });
}
