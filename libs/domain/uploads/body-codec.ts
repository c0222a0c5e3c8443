import { promisify } from 'node:util';
import { brotliCompressSync, brotliDecompress, type BrotliOptions, constants } from 'node:zlib';
import type { Span } from '@libs/support/bytes';
import { digestOf, digestOfBytes } from '@libs/support/digest';
import { quote, Unusable } from '@libs/support/errors';

/** Describes the compressed body that goes with an event. */
export interface BodyInfo {
  codec: 'br';
  /** Absent for the API's own JSON. */
  format?: 'reports';
  /** All of these are from before compression. */
  size: number;
  digest: string;
  /** Of `test_results` alone: two uploads of one run with the same are the same, however else they were written. */
  resultsDigest: string;
}

export function describeBody(bytes: Buffer, results: Span): BodyInfo {
  const [before, resultsDigest, after] = [[0, results.start], [results.start, results.end], [results.end]].map(
    ([start, end]) => digestOfBytes(bytes.subarray(start, end)),
  ) as [string, string, string];
  return { codec: 'br', size: bytes.length, digest: digestOf(before, resultsDigest, after), resultsDigest };
}

export function compress(bytes: Uint8Array): Buffer {
  // A higher quality takes twice as long to save a tenth. Quality 1 looks back 256 KiB at most, so more window only costs.
  const params = { [constants.BROTLI_PARAM_QUALITY]: 1, [constants.BROTLI_PARAM_LGWIN]: 18 };
  return brotliCompressSync(bytes, { chunkSize: Math.max(1024, bytes.length >> 2), params });
}

/** Runs on Node's thread pool. */
export function decompressBody(packed: Uint8Array, info: BodyInfo): Promise<Buffer> {
  return promisify(brotliDecompress)(packed, optionsFor(info));
}

function optionsFor({ codec, size }: BodyInfo): BrotliOptions {
  if (codec !== 'br') throw new Unusable(`A stored body has the unknown codec ${quote(codec)}. Upgrade resultsdb.`);
  // One chunk for the whole body saves joining many.
  return { chunkSize: size + constants.Z_MIN_CHUNK };
}
