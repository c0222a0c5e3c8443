import { brotliDecompressSync, constants, createBrotliDecompress, createUnzip } from 'node:zlib';
import { codeOf, InvalidInput, messageOf, TooLarge } from './errors';
import { detectEncoding } from './json/text-encoding';
import { KIB, MIB, type NamedLimit } from './size-limits';

export type Compression = 'gzip' | 'br';

const OUTPUT = { chunkSize: 256 * KIB };
/** Beyond this, the data is measured before any more of it is kept. */
const KEPT_UNMEASURED = 32 * MIB;

/** Gzip has a mark. Brotli has none, so data that does not start as text is tried as brotli. */
export function compressionOf(start: Uint8Array): Compression | undefined {
  if (start[0] === 0x1f && start[1] === 0x8b && (start[2] ?? 8) === 8) return 'gzip';
  if (startsAsText(start)) return undefined;
  try {
    const options = { finishFlush: constants.BROTLI_OPERATION_FLUSH, maxOutputLength: 64 * KIB };
    return brotliDecompressSync(start.subarray(0, 64 * KIB), options).length > 0 ? 'br' : undefined;
  } catch (error) {
    return codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? 'br' : undefined;
  }
}

/** It starts like XML or JSON, or is plain ASCII so far. */
function startsAsText(bytes: Uint8Array): boolean {
  const text = new TextDecoder(detectEncoding(bytes)).decode(bytes.subarray(0, 32), { stream: true });
  return /^(\s*(<[?!a-z]{2}|\{\s*"[ -~]{2})|[\s -~]*$)/i.test(text);
}

/** Unpacks data if it is compressed. One that would pass the limit is refused without ever being in memory. */
export async function unpack(
  bytes: Buffer,
  limit: NamedLimit,
  subject: string,
  compression = compressionOf(bytes),
): Promise<Buffer> {
  if (!compression) return bytes;
  const pieces = (): AsyncIterable<Buffer> =>
    (compression === 'br' ? createBrotliDecompress(OUTPUT) : createUnzip(OUTPUT)).end(bytes);
  const kept: Buffer[] = [];
  let size = 0;
  try {
    for await (const piece of pieces()) {
      if ((size += piece.length) > limit.bytes) break;
      if (size <= KEPT_UNMEASURED) kept.push(piece);
      else kept.length = 0;
    }
  } catch (error) {
    const cause = codeOf(error) === 'Z_BUF_ERROR' ? 'cut off' : `damaged (${messageOf(error)})`;
    throw new InvalidInput(`${subject} is not valid ${compression}: the compressed data is ${cause}`);
  }
  if (size > limit.bytes)
    throw new TooLarge(`${subject} unpacks to more than the limit of ${limit.bytes} bytes (${limit.name})`);
  if (size <= KEPT_UNMEASURED) return Buffer.concat(kept);
  const whole = Buffer.allocUnsafeSlow(size);
  let at = 0;
  for await (const piece of pieces()) at += piece.copy(whole, at);
  return whole;
}
