import type { JsonCursor } from './json-cursor';

/** Numbers the few distinct strings that a document repeats many times, decoding each only once. */
export class StringPool {
  /** Number 0 is the empty string, and stands for "absent". */
  readonly strings: string[] = [''];
  private readonly starts: number[] = [0];
  private readonly lengths: number[] = [0];
  private readonly numberByHash = new Map<number, number>();

  constructor(private readonly cursor: JsonCursor) {}

  /** Moves the cursor past a string, and returns that string's number. */
  read(): number {
    const { cursor } = this;
    const start = cursor.at;
    cursor.skipString();
    const length = cursor.at - start;
    const hash = hashOf(cursor.bytes, start, length);
    const known = this.numberByHash.get(hash);
    if (known !== undefined && this.isAt(known, start, length)) return known;
    // On a collision the string gets a second number, which costs time but no correctness.
    this.numberByHash.set(hash, this.strings.length);
    this.starts.push(start);
    this.lengths.push(length);
    return this.strings.push(cursor.parse({ start, end: cursor.at }) as string) - 1;
  }

  private isAt(known: number, start: number, length: number): boolean {
    if (this.lengths[known] !== length) return false;
    const { bytes } = this.cursor;
    const knownStart = this.starts[known]!;
    for (let offset = 1; offset < length; offset++) {
      if (bytes[start + offset] !== bytes[knownStart + offset]) return false;
    }
    return true;
  }
}

/** FNV-1a, cut to 30 bits so that V8 keeps it a small integer. */
function hashOf(bytes: Buffer, start: number, length: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < start + length; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return hash & 0x3fffffff;
}
