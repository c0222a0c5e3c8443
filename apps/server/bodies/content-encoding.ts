import { brotliDecompressSync, unzipSync } from 'node:zlib';
import { codeOf, InvalidInput, messageOf, quote } from '@libs/domain/errors';
import { bodyTooLarge } from './read-chunks';

const DECODERS = new Map([
  ['gzip', unzipSync],
  ['x-gzip', unzipSync],
  ['deflate', unzipSync],
  ['br', brotliDecompressSync],
]);

/** Undoes a request's Content-Encoding. It stops at the limit, however much more the body would unpack to. */
export function decodeContent(bytes: Buffer, contentEncoding: string | undefined, limit: number): Buffer {
  const encoding = contentEncoding?.trim().toLowerCase() || 'identity';
  if (encoding === 'identity') return bytes;
  const decode = DECODERS.get(encoding);
  if (!decode) throw new InvalidInput(`Content-Encoding must be gzip, deflate or br, but got ${quote(encoding)}`);
  try {
    return decode(bytes, { maxOutputLength: limit, chunkSize: 1024 * 1024 });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw bodyTooLarge(limit);
    throw new InvalidInput(`The body is not valid ${encoding}: ${messageOf(error)}`);
  }
}
