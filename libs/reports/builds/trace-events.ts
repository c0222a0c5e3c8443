import { InvalidInput } from '@libs/support/errors';
import { CLOSE_ARRAY, JsonCursor, OPEN_ARRAY } from '@libs/support/json/json-cursor';
import { isObject, numberOr, textOr } from '@libs/support/json/values';

/** Its texts are slices of a far longer one. Whoever keeps one must keep `ownCopy` of it, or all of that stays in memory. */
export interface TraceEvent {
  name: string;
  /** "X" for a whole span, and "b" and "e" for its two ends. */
  phase: string;
  start: number;
  duration: number;
  detail: string;
  /** Of a sum: how many events it stands for, even those too short to be listed. */
  count: number;
}

export const ownCopy = (text: string): string => Buffer.from(text).toString();

const TEXT = String.raw`[ !#-[\]-~]*`;
const PLAIN = `"(${TEXT})"`;

/**
 * Over half of a trace is events that no list needs, which are passed over a few at a time. Those in between still
 * show the granularity.
 */
const UNUSED_EVENTS =
  String.raw`(?:\{"pid":\d+,"tid":\d+,(?:"ph":"X","ts":\d+|"ts":\d+,"ph":"X"),"dur":\d+,` +
  String.raw`"name":"(?!Source"|Instantiate|OptFunction"|Frontend"|Backend"|ExecuteCompiler"|Total )${TEXT}"` +
  String.raw`(?:,"args":\{"detail":"${TEXT}"\})?\},){0,15}`;

/**
 * An event as any version of clang writes it, if its texts are plain ASCII. Matching that takes a fifth of the time of
 * JSON.parse, which is left with the few other events.
 */
const USUAL_EVENT = new RegExp(
  UNUSED_EVENTS +
    String.raw`\{"pid":\d+,"tid":\d+,(?:"ph":"X","ts":(\d+)|"ts":(\d+),(?:"ph":"X"|"cat":"Source","ph":"([be])","id":0))` +
    String.raw`(?:,"dur":(\d+))?,"name":${PLAIN}(?:,"args":\{(?:"detail":${PLAIN}|"count":(\d+),"avg ms":\d+)\})?\}`,
  'y',
);

/** A stretch of the file with one character for each byte. A larger string would need fresh pages from the system. */
interface Stretch {
  start: number;
  text: string;
}
const STRETCH = { bytes: 64 * 1024, overlap: 4096 };

function nextEvent(cursor: JsonCursor, stretch: Stretch): TraceEvent {
  const end = stretch.start + stretch.text.length;
  if (cursor.at > end - STRETCH.overlap && end < cursor.length) {
    stretch.start = cursor.at;
    stretch.text = cursor.bytes.toString('latin1', cursor.at, cursor.at + STRETCH.bytes);
  }
  USUAL_EVENT.lastIndex = cursor.at - stretch.start;
  const usual = USUAL_EVENT.exec(stretch.text);
  if (!usual) return eventOf(cursor.parse(cursor.spanOfValue(3)));
  cursor.at = stretch.start + USUAL_EVENT.lastIndex;
  return {
    name: usual[5]!,
    phase: usual[3] ?? 'X',
    start: Number(usual[1] ?? usual[2]),
    duration: Number(usual[4] ?? 0),
    detail: usual[6] ?? '',
    count: Number(usual[7] ?? 0),
  };
}

/** A time that is no number becomes NaN, since an event of some other tool may have anything there. */
function eventOf(value: unknown): TraceEvent {
  const { name, ph, ts, dur = 0, args } = isObject(value) ? value : {};
  const { detail, count } = isObject(args) ? args : {};
  return {
    name: textOr(name) ?? '',
    phase: textOr(ph) ?? '',
    start: Math.round(numberOr(ts, NaN)),
    duration: Math.round(numberOr(dur, NaN)),
    detail: textOr(detail) ?? '',
    count: Math.max(0, Math.round(numberOr(count, 0))),
  };
}

/** Visits a trace's events, leaving out most that no list needs. Returns its `beginningOfTime`, in microseconds since 1970. */
export function forEachTraceEvent(utf8: Buffer, visit: (event: TraceEvent) => void): number | undefined {
  const cursor = new JsonCursor(utf8, 'It');
  const stretch = { start: 0, text: '' };
  let beginning: unknown;
  cursor.forEachMember((key) => {
    if (key === 'beginningOfTime') beginning = cursor.parse(cursor.spanOfValue(2));
    else if (key !== 'traceEvents' || !cursor.take(OPEN_ARRAY)) cursor.skipValue(2);
    else if (!cursor.take(CLOSE_ARRAY)) {
      do visit(nextEvent(cursor, stretch));
      while (cursor.hasNext(CLOSE_ARRAY));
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
