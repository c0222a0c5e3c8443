import type { Span } from '../bytes';
import { InvalidInput, TooLarge } from '../errors';
import { LIMITS } from '../limits';

export const QUOTE = 0x22;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
export const COLON = 0x3a;
const COMMA = 0x2c;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
const BACKSLASH = 0x5c;
const MINUS = 0x2d;
const ZERO = 0x30;
const END = -1;
const LITERALS = ['true', 'false', 'null'];

/** The text is not JSON at all, as opposed to JSON of the wrong shape. */
export class MalformedJson extends InvalidInput {}

export const isDigit = (byte: number): boolean => byte >= ZERO && byte <= 0x39;

/**
 * Walks UTF-8 JSON and checks its syntax without building values. JSON.parse would make an object for each of
 * millions of tests, and cannot say where in the bytes a member lies.
 */
export class JsonCursor {
  at = 0;

  constructor(
    readonly bytes: Buffer,
    private readonly subject: string = 'The body',
  ) {}

  /** The next byte that is not white space. The cursor is left on it. */
  peek(): number {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at]!;
      if (byte > 0x20 || (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09)) return byte;
    }
    return END;
  }

  take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  expect(byte: number): void {
    if (!this.take(byte)) throw this.malformed(`expected '${String.fromCharCode(byte)}'`);
  }

  expectEnd(): void {
    if (this.peek() !== END) throw this.malformed('more text follows the value');
  }

  /** After a member or an item: true at a comma, false at the closing bracket. */
  hasNext(closing: number): boolean {
    if (this.take(COMMA)) return true;
    if (this.take(closing)) return false;
    throw this.malformed(`expected ',' or '${String.fromCharCode(closing)}'`);
  }

  /** Moves past a string, and tells whether it has escapes. */
  skipString(): boolean {
    if (this.peek() !== QUOTE) throw this.malformed('expected a string in double quotes');
    const { bytes } = this;
    let hasEscapes = false;
    for (let at = this.at + 1; at < bytes.length; at++) {
      const byte = bytes[at]!;
      if (byte > QUOTE && byte !== BACKSLASH) continue;
      if (byte === QUOTE) {
        this.at = at + 1;
        return hasEscapes;
      }
      if (byte === BACKSLASH) {
        hasEscapes = true;
        this.checkEscape(at++);
      } else if (byte < 0x20) {
        throw this.malformed('a string holds a raw control character', at);
      }
    }
    throw this.malformed('a string is not closed', bytes.length);
  }

  skipValue(depth: number): void {
    const byte = this.peek();
    if (byte === QUOTE) this.skipString();
    else if (byte === OPEN_OBJECT) this.skipObject(depth);
    else if (byte === OPEN_ARRAY) this.skipArray(depth);
    else if (byte === MINUS || isDigit(byte)) this.skipNumber();
    else this.skipLiteral();
  }

  /** Moves past a value, and tells where it lies. */
  spanOfValue(depth: number): Span {
    this.peek();
    const start = this.at;
    this.skipValue(depth);
    return { start, end: this.at };
  }

  /** Calls back with the cursor on each value of an object. The callback must move past that value. */
  forEachMember(visit: (key: string, keyStart: number) => void): void {
    this.expect(OPEN_OBJECT);
    if (this.take(CLOSE_OBJECT)) return;
    do {
      this.peek();
      const start = this.at;
      this.skipString();
      const key = this.parse({ start, end: this.at }) as string;
      this.expect(COLON);
      this.peek();
      visit(key, start);
    } while (this.hasNext(CLOSE_OBJECT));
  }

  /** Builds a value that the cursor has already checked. */
  parse({ start, end }: Span): unknown {
    if (end - start > LIMITS.fieldBytes) {
      throw new TooLarge(`The value at byte ${start} is larger than the limit of ${LIMITS.fieldBytes} bytes`);
    }
    return JSON.parse(this.bytes.toString('utf8', start, end));
  }

  checkDepth(depth: number): void {
    if (depth > LIMITS.jsonDepth) throw this.malformed(`it is nested more than ${LIMITS.jsonDepth} levels deep`);
  }

  private skipObject(depth: number): void {
    this.checkDepth(depth);
    this.at++;
    if (this.take(CLOSE_OBJECT)) return;
    do {
      this.skipString();
      this.expect(COLON);
      this.skipValue(depth + 1);
    } while (this.hasNext(CLOSE_OBJECT));
  }

  private skipArray(depth: number): void {
    this.checkDepth(depth);
    this.at++;
    if (this.take(CLOSE_ARRAY)) return;
    do this.skipValue(depth + 1);
    while (this.hasNext(CLOSE_ARRAY));
  }

  private skipNumber(): void {
    const { bytes } = this;
    if (bytes[this.at] === MINUS) this.at++;
    if (bytes[this.at] === ZERO) this.at++;
    else this.skipDigits();
    if (bytes[this.at] === 0x2e) {
      this.at++;
      this.skipDigits();
    }
    if (bytes[this.at] === 0x65 || bytes[this.at] === 0x45) {
      this.at++;
      if (bytes[this.at] === MINUS || bytes[this.at] === 0x2b) this.at++;
      this.skipDigits();
    }
  }

  private skipDigits(): void {
    const start = this.at;
    while (isDigit(this.bytes[this.at] ?? END)) this.at++;
    if (this.at === start) throw this.malformed('expected a digit');
  }

  private skipLiteral(): void {
    const ahead = this.bytes.toString('latin1', this.at, this.at + 5);
    const literal = LITERALS.find((word) => ahead.startsWith(word));
    if (!literal) throw this.malformed(/^(NaN|Infin)/.test(ahead) ? 'JSON has no NaN or Infinity' : 'expected a value');
    this.at += literal.length;
  }

  private checkEscape(at: number): void {
    const escape = this.bytes.toString('latin1', at + 1, at + 6);
    if (!/^(["\\/bfnrt]|u[0-9a-fA-F]{4})/.test(escape)) throw this.malformed('a string holds a bad escape', at);
  }

  private placeOf(at: number): string {
    let line = 1;
    for (let end = this.bytes.indexOf(0x0a); end >= 0 && end < at; end = this.bytes.indexOf(0x0a, end + 1)) line++;
    return line > 1 ? `line ${line} (byte ${at})` : `byte ${at}`;
  }

  /** Never quotes the text, which may hold a key. */
  private malformed(cause: string, at: number = this.at): MalformedJson {
    if (this.bytes.length === 0) return new MalformedJson(`${this.subject} is empty, but must be JSON`);
    const problem = at >= this.bytes.length ? `it is cut off after ${at} bytes` : `at ${this.placeOf(at)}, ${cause}`;
    return new MalformedJson(`${this.subject} is not valid JSON: ${problem}`);
  }
}

/** JSON.parse with a depth limit, and errors that never quote the text. */
export function parseJson(utf8: Buffer, subject: string): unknown {
  const cursor = new JsonCursor(utf8, subject);
  const span = cursor.spanOfValue(1);
  cursor.expectEnd();
  return cursor.parse(span);
}
