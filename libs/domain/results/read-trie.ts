import { haveSameBytes, viewOf } from '@libs/support/bytes';
import { InvalidInput, quote } from '@libs/support/errors';
import { CLOSE_OBJECT, COLON, isDigit, type JsonCursor, OPEN_OBJECT, QUOTE } from '@libs/support/json/json-cursor';
import { StringPool } from '@libs/support/json/string-pool';
import { isObject, type JsonObject, textOr } from '@libs/support/json/values';
import type { ResultSet } from './result-set';
import { NameMeter, ResultSetBuilder } from './result-set-builder';

/**
 * Reads the results trie at the cursor. A node whose values are all objects is a directory, and one with no object
 * among its values is a test. A mix is both, as WebKit writes `v.html?q=a` beside `v.html?q=a/b`.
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
/** A mix is parsed a second time, to check it. */
const LONGEST_MIX = 1_000_000;
const NO_OBJECT = 'must be an object: a test, or a directory of tests';
const FAILING_WORD = /^(CRASH|TIMEOUT|IMAGE|AUDIO|TEXT|FAIL|ERROR)( [A-Z ]+)?$/;
const RESULT_KEYS = ['actual', 'expected', 'time'];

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
    if (!this.cursor.take(CLOSE_OBJECT) && !this.readChildren(depth)) {
      this.readNamePart();
      throw this.invalid(NO_OBJECT);
    }
    return this.outcomes.strings;
  }

  /** Reads to the end of a directory. False if it stops instead at a key whose value is no object. */
  private readChildren(depth: number): boolean {
    const { cursor, results } = this;
    cursor.checkDepth(depth);
    const directoryLength = results.pathLength;
    do {
      const keyStart = cursor.at;
      this.readNamePart();
      cursor.expect(COLON);
      const isChild = cursor.take(OPEN_OBJECT);
      if (isChild) this.readNode(depth + 1);
      results.pathLength = directoryLength;
      if (!isChild) {
        cursor.at = keyStart;
        return false;
      }
    } while (cursor.hasNext(CLOSE_OBJECT));
    return true;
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

  /** Reads a node as a test, and as a directory wherever a value turns out to be an object. */
  private readNode(depth: number): void {
    const { cursor, results } = this;
    let actual = 0;
    let expected = 0;
    let time = NaN;
    let extras: JsonObject | undefined;
    if (cursor.take(CLOSE_OBJECT)) return results.add(actual, expected, time);
    const start = cursor.at;
    const nameLength = results.pathLength;
    let isTest = false;
    let hasChildren = false;
    for (;;) {
      cursor.peek();
      const keyStart = cursor.at;
      const commonKey = this.skipKey();
      const keyEnd = cursor.at;
      cursor.expect(COLON);
      if (cursor.peek() === OPEN_OBJECT) {
        hasChildren = true;
        cursor.at = keyStart;
        results.enterDirectory();
        const isAtEnd = this.readChildren(depth);
        results.pathLength = nameLength;
        if (isAtEnd) break;
        continue;
      }
      isTest = true;
      const key = commonKey ?? (cursor.parse({ start: keyStart, end: keyEnd }) as string);
      if (key === 'actual') actual = this.readOutcome(key);
      else if (key === 'expected') expected = this.readOutcome(key);
      else {
        const value = this.readValue(depth + 1);
        if (key === 'time' && Number.isFinite(value)) time = value as number;
        else (extras ??= Object.create(null) as JsonObject)[key] = value;
      }
      if (!cursor.hasNext(CLOSE_OBJECT)) break;
    }
    if (!isTest) return;
    if (hasChildren) this.checkMix(start);
    results.add(actual, expected, time, extras);
  }

  private checkMix(start: number): void {
    const { cursor } = this;
    if (cursor.at - start > LONGEST_MIX) throw this.invalid('is a large directory, so all its values must be objects');
    const problem = problemOfMix(
      JSON.parse(`{${cursor.bytes.toString('utf8', start, cursor.at)}`) as JsonObject,
      this.results.path,
    );
    if (problem) throw new InvalidInput(`In test_results.results, ${problem}`);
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

/** A slip must not pass for a test with tests inside, since `{"a.html": "FAIL"}` would then hide a failure. */
function problemOfMix(node: JsonObject, path: string): string | undefined {
  const keys = Object.keys(node);
  const hasResult = (some: JsonObject): boolean => RESULT_KEYS.some((key) => key in some && !isObject(some[key]));
  const isSlip = (key: string): boolean =>
    !isObject(node[key]) &&
    (!hasResult(node) || (!RESULT_KEYS.includes(key) && FAILING_WORD.test(textOr(node[key], '')!)));
  const slip = keys.find(isSlip);
  if (slip !== undefined) return `${quote(`${path}/${slip}`)} ${NO_OBJECT}`;
  const odd = keys.find((key) => {
    const child = node[key];
    return (
      isObject(child) && (RESULT_KEYS.includes(key) || !(hasResult(child) || Object.values(child).every(isObject)))
    );
  });
  return odd === undefined ? undefined : `${quote(path)} is a test, so its ${quote(odd)} cannot be an object`;
}
