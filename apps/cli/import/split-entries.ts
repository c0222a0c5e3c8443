import { CLOSE_ARRAY, CLOSE_OBJECT, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '@libs/support/json/json-cursor';

/** What should be one upload. Bytes are never decoded, so it may be longer than the longest string. */
export interface Entry {
  line: number;
  /** Its place in a file whose entries are not lines, from 1. */
  item?: number;
  bytes: Buffer;
}

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const COMMENT_STARTS = Buffer.from('#/`');
const COMMENT_LINE = /^[ \t\ufeff]*(#|\/\/|```).*/gm;

/** Whether a file that starts so is a JSON list or indented JSON, rather than an upload on each line. */
export function isDocument(start: Buffer): boolean {
  return /^\s*(\[\s*[{\]]|\{[ \t]*[\r\n])/.test(start.toString().replace(COMMENT_LINE, ''));
}

/** The lines of NDJSON, less blank ones, comments and Markdown fences. */
export async function* splitLines(chunks: AsyncIterable<Buffer>): AsyncIterable<Entry> {
  let line = 0;
  for await (const bytes of everyLine(chunks)) {
    line++;
    if (!bytes.every(isPadding) && bytes.toString('utf8', 0, 100).search(COMMENT_LINE) !== 0) yield { line, bytes };
  }
}

/**
 * The items of JSON lists, and the values outside any, less comments and fences between them.
 * It only matches brackets: the server checks each entry, so whatever else is there, a cut-off end included, comes out as an entry too.
 */
export async function* splitItems(chunks: AsyncIterable<Buffer>): AsyncIterable<Entry> {
  const scanner = new ItemScanner();
  for await (const chunk of chunks) yield* scanner.read(chunk);
  yield* scanner.finish();
}

class ItemScanner {
  private line = 1;
  private items = 0;
  private isInList = false;
  private isInComment = false;
  private open?: { line: number; pieces: Buffer[] };
  private depth = 0;
  private isInString = false;
  private isEscaped = false;

  read(chunk: Buffer): Entry[] {
    const entries: Entry[] = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at]!;
      if (byte === NEWLINE) this.line++;
      if (!this.open) {
        if (this.passesBetweenItems(byte)) continue;
        this.open = { line: this.line, pieces: [] };
        start = at;
      }
      if (this.depth === 0 && !this.isInString && (byte === COMMA || byte === CLOSE_ARRAY)) {
        entries.push(this.close(chunk.subarray(start, at)));
        this.passesBetweenItems(byte);
      } else if (this.endsItem(byte)) entries.push(this.close(chunk.subarray(start, at + 1)));
    }
    this.open?.pieces.push(chunk.subarray(start));
    return entries;
  }

  *finish(): Iterable<Entry> {
    if (this.open) yield this.close(Buffer.alloc(0));
    if (this.isInList) throw new Error('its list never closes. It is cut off, or a broken item took in those after it');
  }

  private passesBetweenItems(byte: number): boolean {
    if (this.isInComment || COMMENT_STARTS.includes(byte)) this.isInComment = byte !== NEWLINE && byte !== RETURN;
    else if (byte === CLOSE_ARRAY) this.isInList = false;
    else if (byte === OPEN_ARRAY && !this.isInList) this.isInList = true;
    else return byte === COMMA || isPadding(byte);
    return true;
  }

  private endsItem(byte: number): boolean {
    if (this.isEscaped) this.isEscaped = false;
    else if (byte === QUOTE) this.isInString = !this.isInString;
    else if (this.isInString) this.isEscaped = byte === BACKSLASH;
    else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) this.depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) return --this.depth <= 0;
    return false;
  }

  private close(last: Buffer): Entry {
    const { line, pieces } = this.open!;
    this.open = undefined;
    this.depth = 0;
    return { line, item: ++this.items, bytes: Buffer.concat([...pieces, last]) };
  }
}

/** White space, a NUL, or part of a byte-order mark. */
const isPadding = (byte: number): boolean => byte <= 0x20 || byte === 0xef || byte === 0xbb || byte === 0xbf;

async function* everyLine(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let pieces: Buffer[] = [];
  for await (const chunk of chunks) {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, (start = end + 1))) {
      yield Buffer.concat([...pieces, chunk.subarray(start, end)]);
      pieces = [];
    }
    pieces.push(chunk.subarray(start));
  }
  const last = Buffer.concat(pieces);
  // A file with carriage returns alone arrives here whole.
  let start = 0;
  for (let end = last.indexOf(RETURN); end >= 0; end = last.indexOf(RETURN, (start = end + 1)))
    yield last.subarray(start, end);
  if (start < last.length) yield last.subarray(start);
}
