import { brotliDecompressSync } from 'node:zlib';
import { shortenLog } from '@libs/domain/results/shorten-log';
import { compress } from '@libs/domain/uploads/body-codec';
import type { ReadModel } from '../read-model';
import { resultBlocks } from '../results/results.tables';
import { BLOCK_SIZE } from '../shared/blocks/block-format';
import { deleteBlocks } from '../shared/blocks/delete-blocks';

/** The logs of one block of tests, as brotli of the JSON `[[slot, log], …]`. A block without a log has no row. */
export const logBlocks: typeof resultBlocks = { ...resultBlocks, name: 'log_blocks' };

export const logs: ReadModel = {
  name: 'logs',
  version: 1,
  tables: [logBlocks],

  onRun({ keys, results, tests, mayReplace }, { batch }) {
    const blocks = new Map<number, Map<number, string>>();
    for (const [test, { log }] of results.extras) {
      if (typeof log !== 'string' || log === '') continue;
      const number = tests.numbers[test]!;
      const block = Math.floor(number / BLOCK_SIZE);
      blocks.set(block, (blocks.get(block) ?? new Map<number, string>()).set(number % BLOCK_SIZE, shortenLog(log)));
    }
    for (const [block, bySlot] of blocks) {
      const packed = compress(Buffer.from(JSON.stringify([...bySlot])));
      for (const key of keys) batch.put(logBlocks, { ...key, block, packed });
    }
    if (mayReplace) deleteBlocks(batch, logBlocks, keys, tests.names.size, blocks);
  },

  onWithdrawal: ({ keys, testCount }, { batch }) => deleteBlocks(batch, logBlocks, keys, testCount),
};

export function logInBlock(packed: Uint8Array, slot: number): string | undefined {
  return new Map(JSON.parse(brotliDecompressSync(packed).toString()) as [number, string][]).get(slot);
}
