import { hashOfBytes, haveSameBytes } from '../bytes';
import type { JsonCursor } from './json-cursor';

const SLOTS = 1024;

/** Numbers the few distinct strings that a document repeats many times, decoding each only once. */
export class StringPool {
  /** Number 0 is the empty string, and stands for "absent". */
  readonly strings: string[] = [''];
  private readonly numbers = new Map<string, number>();
  /** A cache by hash: where a string was last seen, and its number. A collision costs time but no correctness. */
  private readonly seen = new Int32Array(3 * SLOTS);

  constructor(private readonly cursor: JsonCursor) {}

  /** Moves the cursor past a string, and returns that string's number. */
  read(): number {
    const { cursor, seen } = this;
    const { view, at: start } = cursor;
    cursor.skipString();
    const length = cursor.at - start;
    const slot = 3 * (hashOfBytes(view, start, length) & (SLOTS - 1));
    if (seen[slot + 1] !== length || !haveSameBytes(view, start, view, seen[slot]!, length)) {
      seen.set([start, length, this.numberOf(cursor.parse({ start, end: cursor.at }) as string)], slot);
    }
    return seen[slot + 2]!;
  }

  private numberOf(text: string): number {
    if (!this.numbers.has(text)) this.numbers.set(text, this.strings.push(text) - 1);
    return this.numbers.get(text)!;
  }
}
