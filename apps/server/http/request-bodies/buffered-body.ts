import { readSync } from 'node:fs';
import { sumOf } from '@libs/support/collections';

/** A body as it arrived: its start in memory, and any rest in an open file. Either can be handed to another thread. */
export interface BufferedBody {
  chunks: Uint8Array[];
  spilled?: { fd: number; size: number };
}

/** Empties `chunks`, so that the body is not in memory twice. */
export function bytesOf({ chunks, spilled }: BufferedBody): Buffer {
  const start = sumOf(chunks, ({ length }) => length);
  const bytes = Buffer.concat(chunks.splice(0), start + (spilled?.size ?? 0));
  for (let at = start; at < bytes.length;) {
    const count = readSync(spilled!.fd, bytes, at, bytes.length - at, at - start);
    if (count === 0) throw new Error('The file of a waiting body is shorter than what was written to it');
    at += count;
  }
  return bytes;
}
