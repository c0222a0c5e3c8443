import type { JsonObject } from '@libs/support/json/values';

/** The results of one run as sent, in columns: test `i` has entry `i` of each. */
export interface ResultSet {
  count: number;
  /** The full names in UTF-8, end to end. */
  nameBytes: Buffer;
  nameEnds: Uint32Array;
  /** Each `actual` and `expected` is an index into these texts, such as "TEXT PASS". Absent is "". */
  outcomeTexts: readonly string[];
  actual: Uint32Array;
  expected: Uint32Array;
  /** Milliseconds, or NaN. */
  times: Float64Array;
  /** Any other keys of a test, for the few that have some. */
  extras: ReadonlyMap<number, JsonObject>;
}

export function testName({ nameBytes, nameEnds }: ResultSet, index: number): string {
  return nameBytes.toString('utf8', index === 0 ? 0 : nameEnds[index - 1], nameEnds[index]);
}

/** What to transfer when a set goes to another thread. */
export function memoryOf({ nameBytes, nameEnds, actual, expected, times }: ResultSet): ArrayBuffer[] {
  return [nameBytes, nameEnds, actual, expected, times].map(({ buffer }) => buffer as ArrayBuffer);
}
