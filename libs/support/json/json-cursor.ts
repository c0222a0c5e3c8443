import { type Span, viewOf } from '../bytes';
import { InvalidInput, TooLarge } from '../errors';
import { JSON_LIMITS } from '../size-limits';

export const QUOTE = 0x22;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
export const COLON = 0x3a;
const COMMA = 0x2c;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
const BACKSLASH = 0x5c;
const MINUS = 0x2d;
const ZERO = 0x30;
const SPACE = 0x20;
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
  readonly view: DataView;
  readonly length: number;

  constructor(
    readonly bytes: Buffer,
    private readonly subject: string = 'The body',
    private readonly options: { alwaysNamesLine?: boolean } = {},
  ) {
    this.view = viewOf(bytes);
    // As a small integer. A Buffer's own length is not one to V8, and slows every loop that tests it.
    this.length = bytes.length | 0;
  }

  /** The next byte that is not white space. The cursor is left on it. */
  peek(): number {
    const byte = this.at < this.length ? this.view.getUint8(this.at) : END;
    return byte > SPACE ? byte : this.skipSpace();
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
    const end = this.endOfPlainText(this.at + 1);
    if (end === this.length || this.view.getUint8(end) !== QUOTE) return this.skipRestOfString(end);
    this.at = end + 1;
    return false;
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
    if (end - start > JSON_LIMITS.valueBytes) {
      throw new TooLarge(`The value at byte ${start} is larger than the limit of ${JSON_LIMITS.valueBytes} bytes`);
    }
    return JSON.parse(this.bytes.toString('utf8', start, end));
  }

  checkDepth(depth: number): void {
    if (depth > JSON_LIMITS.depth)
      throw this.malformed(`it is nested more than ${JSON_LIMITS.depth} levels deep, which is the limit (jsonDepth)`);
  }

  private skipSpace(): number {
    for (; this.at < this.length; this.at++) {
      const byte = this.view.getUint8(this.at);
      if (byte !== SPACE && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) return byte;
    }
    return END;
  }

  /** The first quote, backslash or control character from a place on. */
  private endOfPlainText(start: number): number {
    const { view, length } = this;
    let at = start;
    for (; at + 4 <= length; at += 4) {
      // Subtracting sets the top bit of each byte that was too small; `& ~word` rules out bytes that had it already.
      const word = view.getInt32(at, true);
      const found =
        (((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101) | (word - 0x20202020)) &
        ~word &
        0x80808080;
      if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
    }
    for (; at < length; at++) {
      const byte = view.getUint8(at);
      if (byte === QUOTE || byte === BACKSLASH || byte < SPACE) break;
    }
    return at;
  }

  private skipRestOfString(start: number): true {
    for (let at = start; at < this.length; at = this.endOfPlainText(at + 2)) {
      const byte = this.view.getUint8(at);
      if (byte === QUOTE) {
        this.at = at + 1;
        return true;
      }
      if (byte !== BACKSLASH) throw this.malformed('a string holds a raw control character', at);
      this.checkEscape(at);
    }
    throw this.malformed('a string is not closed', this.length);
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
    // Some encoders escape every slash, so that one is worth a short cut.
    if (this.bytes[at + 1] === 0x2f) return;
    const escape = this.bytes.toString('latin1', at + 1, at + 6);
    if (!/^(["\\/bfnrt]|u[0-9a-fA-F]{4})/.test(escape)) throw this.malformed('a string holds a bad escape', at);
  }

  lineAt(at: number): number {
    let line = 1;
    for (let end = this.bytes.indexOf(0x0a); end >= 0 && end < at; end = this.bytes.indexOf(0x0a, end + 1)) line++;
    return line;
  }

  /** Never quotes the text, which may hold a key. */
  private malformed(cause: string, at: number = this.at): MalformedJson {
    if (this.bytes.length === 0) return new MalformedJson(`${this.subject} is empty, but must be JSON`);
    const line = this.lineAt(at);
    const namesLine = line > 1 || this.options.alwaysNamesLine;
    const problem =
      at >= this.bytes.length
        ? `it is cut off after ${at} bytes${namesLine ? `, in line ${line}` : ''}`
        : `at ${namesLine ? `line ${line} (byte ${at})` : `byte ${at}`}, ${cause}`;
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
