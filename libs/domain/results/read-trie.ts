import { haveSameBytes, viewOf } from '../bytes';
import { InvalidInput, quote } from '../errors';
import { CLOSE_OBJECT, COLON, isDigit, type JsonCursor, OPEN_OBJECT, QUOTE } from '../json/json-cursor';
import { StringPool } from '../json/string-pool';
import type { JsonObject } from '../json/values';
import type { ResultSet } from './result-set';
import { NameMeter, ResultSetBuilder } from './result-set-builder';

/**
 * Reads the results trie at the cursor. A node whose values are all objects is a directory, one with no object
 * among its values is a test, and a mix of the two is an error.
 */
export function readTrie(cursor: JsonCursor, depth: number): ResultSet {
  const results = new ResultSetBuilder(cursor.length - cursor.at);
  return results.build(new TrieReader(cursor, results).read(depth));
}

/** Fails exactly as `readTrie` does, in half the time. */
export function checkTrie(cursor: JsonCursor, depth: number): void {
  const start = cursor.at;
  try {
    new TrieReader(cursor, new NameMeter()).read(depth);
  } catch (error) {
    // Only a reading that keeps names can say which test is at fault.
    cursor.at = start;
    readTrie(cursor, depth);
    throw error;
  }
}

const keyOf = (text: string): { view: DataView; length: number } => ({
  view: viewOf(Buffer.from(`"${text}"`)),
  length: text.length + 2,
});
const ACTUAL = keyOf('actual');
const EXPECTED = keyOf('expected');
const TIME = keyOf('time');
const MAX_EXACT_DIGITS = 15;

class TrieReader {
  private readonly outcomes: StringPool;

  constructor(
    private readonly cursor: JsonCursor,
    private readonly results: NameMeter,
  ) {
    this.outcomes = new StringPool(cursor);
  }

  /** Returns the texts that the outcomes' numbers stand for. */
  read(depth: number): string[] {
    if (!this.cursor.take(OPEN_OBJECT)) throw new InvalidInput('test_results.results must be an object');
    if (!this.cursor.take(CLOSE_OBJECT)) this.readDirectory(depth);
    return this.outcomes.strings;
  }

  private readDirectory(depth: number): void {
    const { cursor, results } = this;
    cursor.checkDepth(depth);
    const directoryLength = results.pathLength;
    do {
      results.pathLength = directoryLength;
      this.readNamePart();
      cursor.expect(COLON);
      if (!cursor.take(OPEN_OBJECT)) throw this.invalid('must be an object: a test, or a directory of tests');
      this.readNode(depth + 1);
    } while (cursor.hasNext(CLOSE_OBJECT));
  }

  private readNamePart(): void {
    const { cursor } = this;
    cursor.peek();
    const start = cursor.at;
    if (cursor.skipString()) {
      const part = Buffer.from(cursor.parse({ start, end: cursor.at }) as string);
      this.results.appendToPath(viewOf(part), 0, part.length);
    } else {
      this.results.appendToPath(cursor.view, start + 1, cursor.at - start - 2);
    }
  }

  /** Reads a node as a test, and starts over as a directory if its first value turns out to be an object. */
  private readNode(depth: number): void {
    const { cursor } = this;
    let actual = 0;
    let expected = 0;
    let time = NaN;
    let extras: JsonObject | undefined;
    if (cursor.take(CLOSE_OBJECT)) return this.results.add(actual, expected, time);
    const firstKeyStart = cursor.at;
    do {
      cursor.peek();
      const keyStart = cursor.at;
      const commonKey = this.skipKey();
      const keyEnd = cursor.at;
      cursor.expect(COLON);
      const isObject = cursor.peek() === OPEN_OBJECT;
      if (isObject && keyStart === firstKeyStart) {
        cursor.at = firstKeyStart;
        this.results.enterDirectory();
        return this.readDirectory(depth);
      }
      const key = commonKey ?? (cursor.parse({ start: keyStart, end: keyEnd }) as string);
      if (isObject) throw this.invalid(`is a test, so its ${quote(key)} cannot be an object`);
      if (key === 'actual') actual = this.readOutcome(key);
      else if (key === 'expected') expected = this.readOutcome(key);
      else {
        const value = this.readValue(depth + 1);
        if (key === 'time' && Number.isFinite(value)) time = value as number;
        else (extras ??= Object.create(null) as JsonObject)[key] = value;
      }
    } while (cursor.hasNext(CLOSE_OBJECT));
    this.results.add(actual, expected, time, extras);
  }

  /** Returns the key if it is one of the three that nearly all tests are made of. */
  private skipKey(): string | undefined {
    if (this.takeKey(TIME)) return 'time';
    if (this.takeKey(ACTUAL)) return 'actual';
    if (this.takeKey(EXPECTED)) return 'expected';
    this.cursor.skipString();
    return undefined;
  }

  private takeKey({ view, length }: typeof TIME): boolean {
    const { cursor } = this;
    if (cursor.at + length > cursor.length || !haveSameBytes(cursor.view, cursor.at, view, 0, length)) return false;
    cursor.at += length;
    return true;
  }

  private readOutcome(key: string): number {
    if (this.cursor.peek() !== QUOTE) throw this.invalid(`must give "${key}" as a string, such as "FAIL"`);
    return this.outcomes.read();
  }

  /** Whole numbers are read in place, because nearly every test has a time. */
  private readValue(depth: number): unknown {
    const { cursor } = this;
    const start = cursor.at;
    cursor.skipValue(depth);
    const end = cursor.at;
    let whole = 0;
    let at = start;
    while (at < end && isDigit(cursor.bytes[at]!)) whole = whole * 10 + cursor.bytes[at++]! - 0x30;
    return at === end && end - start <= MAX_EXACT_DIGITS ? whole : cursor.parse({ start, end });
  }

  private invalid(problem: string): InvalidInput {
    return new InvalidInput(`In test_results.results, ${quote(this.results.path)} ${problem}`);
  }
}
