import { isUtf8 } from 'node:buffer';
import { digestOf } from '@libs/support/digest';

/*
 * Bytes that are not UTF-8 all become U+FFFD, so two names in another encoding can come out alike. Each run of such bytes is
 * therefore followed by marks that spell it, one noncharacter for a half-byte. They tell tests apart, and are never shown.
 */
const FIRST_MARK = 0xfde0;
const MARKS = /[\ufde0-\ufdef]+/g;
/** Marks take time, and nine times the room of what they spell. */
const MOST_BYTES = 20_000_000;
const MOST_RUNS = 100_000;
const LONGEST_MARKED = 64;

/** The same file with marks, as far as the limits allow. */
export function markStrayBytes(bytes: Buffer): Buffer {
  if (bytes.length > MOST_BYTES || isUtf8(bytes)) return bytes;
  const pieces: Buffer[] = [];
  let [done, runs] = [0, 0];
  for (const { 0: run, index } of bytes.toString('latin1').matchAll(/[\x80-\xff]+/g)) {
    if (++runs > MOST_RUNS) break;
    const end = index + run.length;
    if (isUtf8(bytes.subarray(index, end))) continue;
    const digits = bytes.toString('hex', Math.max(index, end - LONGEST_MARKED), end);
    pieces.push(bytes.subarray(done, end), Buffer.from(digits.replace(/./g, markOf)));
    done = end;
  }
  return Buffer.concat([...pieces, bytes.subarray(done)]);
}

const markOf = (digit: string): string => String.fromCharCode(FIRST_MARK + parseInt(digit, 16));

export const withoutMarks = (text: string): string => text.replace(MARKS, '');

/** Short, and the same whenever the bytes are. Undefined if the text has no marks. */
export function digestOfMarks(text: string): string | undefined {
  const marks = text.match(MARKS);
  return marks ? digestOf(marks.join()).slice(0, 8) : undefined;
}
