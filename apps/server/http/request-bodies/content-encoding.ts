import { type Compression, unpack } from '@libs/support/compression';
import { InvalidInput, quote } from '@libs/support/errors';
import type { NamedLimit } from '@libs/support/size-limits';

const COMPRESSIONS = new Map<string, Compression | undefined>([
  ['identity', undefined],
  ['gzip', 'gzip'],
  ['x-gzip', 'gzip'],
  ['deflate', 'gzip'],
  ['br', 'br'],
]);

/** Undoes a request's Content-Encoding, or the compression that its bytes show. */
export function decodeContent(bytes: Buffer, contentEncoding: string | undefined, limit: NamedLimit): Promise<Buffer> {
  const encoding = contentEncoding?.trim().toLowerCase() || 'identity';
  if (!COMPRESSIONS.has(encoding))
    throw new InvalidInput(`Content-Encoding must be gzip, deflate or br, but got ${quote(encoding)}`);
  return unpack(bytes, limit, 'The body', COMPRESSIONS.get(encoding));
}
