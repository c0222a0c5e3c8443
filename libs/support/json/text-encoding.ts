import { isUtf8 } from 'node:buffer';
import { InvalidInput } from '../errors';

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Goes by the byte-order mark or, since JSON starts with an ASCII character, by where the zero bytes are. */
export function detectEncoding([first, second]: Uint8Array): TextEncoding {
  if (first === undefined || second === undefined) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** UTF-8 without a byte-order mark, and without the trailing newline and NUL that JavaScriptCore's uploader sends. */
export function toPlainUtf8(bytes: Buffer, subject: string): Buffer {
  const utf8 = transcode(bytes, subject);
  const start = utf8[0] === 0xef && utf8[1] === 0xbb && utf8[2] === 0xbf ? 3 : 0;
  let end = utf8.length;
  while (end > start && PADDING.has(utf8[end - 1]!)) end--;
  return utf8.subarray(start, end);
}

// 0x1a is the end-of-file mark that `copy` appends on Windows.
const PADDING: ReadonlySet<number> = new Set([0x00, 0x09, 0x0a, 0x0d, 0x1a, 0x20]);

function transcode(bytes: Buffer, subject: string): Buffer {
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-8' && isUtf8(bytes)) return bytes;
  try {
    return Buffer.from(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    throw new InvalidInput(`${subject} is not valid ${encoding.toUpperCase()} text: save it as UTF-8`);
  }
}
