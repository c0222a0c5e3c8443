import { haveSameBytes, viewOf } from '@libs/support/bytes';
import { InvalidInput } from '@libs/support/errors';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  isDigit,
  JsonCursor,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from '@libs/support/json/json-cursor';
import { StringPool } from '@libs/support/json/string-pool';

export interface TraceEvent {
  name: string;
  phase: string;
  start: number;
  duration: number;
  /** Of a sum: how many events it stands for, even those too short to be listed. */
  count: number;
  /** Decoded only when asked for, since most are of no interest. */
  detail(): string;
}

/** Tells whether the key between two places is this one. */
function isKey(name: string): (view: DataView, start: number, end: number) => boolean {
  const key = viewOf(Buffer.from(`"${name}"`));
  const length = key.byteLength;
  return (view, start, end) => end - start === length && haveSameBytes(view, start, key, 0, length);
}

const [isName, isPhase, isStart, isDuration, isArguments, isDetail, isCount] = [
  isKey('name'),
  isKey('ph'),
  isKey('ts'),
  isKey('dur'),
  isKey('args'),
  isKey('detail'),
  isKey('count'),
];

/** One object stands for each event in turn. JSON.parse would build millions, which takes most of its time. */
class EventScanner implements TraceEvent {
  name = '';
  phase = '';
  start = 0;
  duration = 0;
  count = 0;
  private detailStart = 0;
  private detailEnd = 0;
  private hasEscapes = false;
  private readonly words: StringPool;

  constructor(private readonly cursor: JsonCursor) {
    this.words = new StringPool(cursor);
  }

  detail(): string {
    const { bytes } = this.cursor;
    if (this.detailEnd === 0) return '';
    return this.hasEscapes
      ? (JSON.parse(bytes.toString('utf8', this.detailStart, this.detailEnd)) as string)
      : bytes.toString('utf8', this.detailStart + 1, this.detailEnd - 1);
  }

  next(): void {
    const { cursor } = this;
    const { view } = cursor;
    this.name = this.phase = '';
    this.start = this.duration = this.count = this.detailEnd = 0;
    cursor.expect(OPEN_OBJECT);
    if (cursor.take(CLOSE_OBJECT)) return;
    do {
      cursor.peek();
      const start = cursor.at;
      cursor.skipString();
      const end = cursor.at;
      cursor.expect(COLON);
      const first = cursor.peek();
      if (first === QUOTE && isName(view, start, end)) this.name = this.word();
      else if (first === QUOTE && isPhase(view, start, end)) this.phase = this.word();
      else if (isStart(view, start, end)) this.start = this.amount();
      else if (isDuration(view, start, end)) this.duration = this.amount();
      else if (first === OPEN_OBJECT && isArguments(view, start, end)) this.readArguments();
      else cursor.skipValue(4);
    } while (cursor.hasNext(CLOSE_OBJECT));
  }

  private readArguments(): void {
    const { cursor } = this;
    cursor.expect(OPEN_OBJECT);
    if (cursor.take(CLOSE_OBJECT)) return;
    do {
      cursor.peek();
      const start = cursor.at;
      cursor.skipString();
      const end = cursor.at;
      cursor.expect(COLON);
      const first = cursor.peek();
      if (first === QUOTE && isDetail(cursor.view, start, end)) {
        this.detailStart = cursor.at;
        this.hasEscapes = cursor.skipString();
        this.detailEnd = cursor.at;
      } else if (isDigit(first) && isCount(cursor.view, start, end)) this.count = this.amount();
      else cursor.skipValue(5);
    } while (cursor.hasNext(CLOSE_OBJECT));
  }

  private word(): string {
    return this.words.strings[this.words.read()]!;
  }

  /** NaN for what is no number, since an event of some other tool may have anything there. */
  private amount(): number {
    const { cursor } = this;
    const start = cursor.at;
    cursor.skipValue(5);
    let value = 0;
    for (let at = start; at < cursor.at; at++) {
      const byte = cursor.view.getUint8(at);
      if (!isDigit(byte)) return Math.round(Number(cursor.bytes.toString('latin1', start, cursor.at)));
      value = value * 10 + byte - 0x30;
    }
    return value;
  }
}

/** Visits the events of a file in Chrome's trace format. Returns its `beginningOfTime`, in microseconds since 1970. */
export function forEachTraceEvent(utf8: Buffer, visit: (event: TraceEvent) => void): number | undefined {
  const cursor = new JsonCursor(utf8, 'It');
  const scanner = new EventScanner(cursor);
  let beginning: unknown;
  cursor.forEachMember((key) => {
    if (key === 'beginningOfTime') beginning = cursor.parse(cursor.spanOfValue(2));
    else if (key !== 'traceEvents' || !cursor.take(OPEN_ARRAY)) cursor.skipValue(2);
    else if (!cursor.take(CLOSE_ARRAY)) {
      do {
        scanner.next();
        visit(scanner);
      } while (cursor.hasNext(CLOSE_ARRAY));
    }
  });
  cursor.expectEnd();
  return typeof beginning === 'number' && beginning > 0 ? beginning : undefined;
}

/** Eleven days. With that limit, the sums of a build stay exact. */
const LONGEST_US = 1e12;

export function checkTimes({ name, start, duration }: TraceEvent): void {
  if (!(start >= 0 && duration >= 0 && duration <= LONGEST_US))
    throw new InvalidInput(`One of its ${name} events has a time that cannot be right`);
}
