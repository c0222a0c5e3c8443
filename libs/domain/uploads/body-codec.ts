import { promisify } from 'node:util';
import { brotliCompressSync, brotliDecompress, brotliDecompressSync, type BrotliOptions, constants } from 'node:zlib';
import { quote, Unusable } from '../errors';

/** Describes the compressed body that goes with an event. */
export interface BodyInfo {
  codec: 'br';
  /** The size and digest before compression. */
  size: number;
  digest: string;
}

export function compress(bytes: Uint8Array): Buffer {
  // Higher qualities take several times as long to save a tenth.
  return brotliCompressSync(bytes, { chunkSize: 128 * 1024, params: { [constants.BROTLI_PARAM_QUALITY]: 1 } });
}

export function decompressBodySync(packed: Uint8Array, info: BodyInfo): Buffer {
  return brotliDecompressSync(packed, optionsFor(info));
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
