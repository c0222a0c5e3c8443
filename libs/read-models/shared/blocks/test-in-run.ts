import type { TableReader } from '@libs/read-store/read-store';
import { keyText } from '@libs/read-store/table';
import { resultBlocks } from '../../results/results.tables';
import type { RunKey } from '../runs/run-key';
import { BLOCK_SIZE, slotReaderOf, type StoredResult } from './block-format';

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
  const blocks = new Map([...distinct.keys()].map((text, at) => [text, rows[at] && slotReaderOf(rows[at].packed)]));
  return keys.map((key, at) => blocks.get(keyText(resultBlocks, key))?.(places[at]!.number % BLOCK_SIZE));
}
