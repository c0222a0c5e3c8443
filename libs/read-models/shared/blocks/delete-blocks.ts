import type { Batch } from '@libs/read-store/batch';
import type { resultBlocks } from '../../results/results.tables';
import type { RunKey } from '../runs/run-key';
import { BLOCK_SIZE } from './block-format';

/** Deleting every block that could exist, rather than those that do, needs no read and so can be repeated. */
export function deleteBlocks(
  batch: Batch,
  table: typeof resultBlocks,
  keys: readonly RunKey[],
  testCount: number,
  kept?: ReadonlyMap<number, unknown>,
): void {
  for (let block = 0; block * BLOCK_SIZE < testCount; block++) {
    if (!kept?.has(block)) for (const key of keys) batch.delete(table, { ...key, block });
  }
}
