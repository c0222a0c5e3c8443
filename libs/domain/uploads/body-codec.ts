import { promisify } from 'node:util';
import { brotliCompressSync, brotliDecompress, type BrotliOptions, constants } from 'node:zlib';
import { quote, Unusable } from '../errors';

/** Describes the compressed body that goes with an event. */
export interface BodyInfo {
  codec: 'br';
  /** The size and digest before compression. */
  size: number;
  digest: string;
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
