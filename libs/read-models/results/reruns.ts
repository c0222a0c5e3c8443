import type { TableReader } from '@libs/read-store/read-store';
import { keyText } from '@libs/read-store/table';
import type { RunKey } from '../runs/run-key';
import { BLOCK_SIZE, decodeSlot, type StoredResult } from './block-format';
import { resultBlocks } from './results.projection';

export interface TestInRun {
  number: number;
  run: RunKey;
}

/** Each block is read once, however many of the tests are in it. */
export async function resultsIn(
  tables: TableReader,
  places: readonly TestInRun[],
): Promise<(StoredResult | undefined)[]> {
  const keys = places.map(({ number, run }) => ({ ...run, block: Math.floor(number / BLOCK_SIZE) }));
  const distinct = new Map(keys.map((key) => [keyText(resultBlocks, key), key]));
  const rows = await tables.getMany(resultBlocks, [...distinct.values()]);
  const blocks = new Map([...distinct.keys()].map((text, at) => [text, rows[at]?.packed]));
  return keys.map((key, at) => {
    const packed = blocks.get(keyText(resultBlocks, key));
    return packed && decodeSlot(packed, places[at]!.number % BLOCK_SIZE);
  });
}

/** Each test's result in the latest later run of the same commit that has it. Only the tests tell a rerun from a shard. */
export async function rerunResults(
  tables: TableReader,
  runs: readonly RunKey[],
  places: readonly TestInRun[],
): Promise<(StoredResult | undefined)[]> {
  const found = places.map((): StoredResult | undefined => undefined);
  for (const later of runs.toReversed()) {
    const open = [...places.keys()].filter((at) => {
      const { uuid, sdk, startTime } = places[at]!.run;
      return !found[at] && later.uuid === uuid && later.sdk === sdk && later.startTime > startTime;
    });
    if (open.length === 0) continue;
    const results = await resultsIn(
      tables,
      open.map((at) => ({ number: places[at]!.number, run: later })),
    );
    open.forEach((at, index) => (found[at] = results[index]));
  }
  return found;
}
