import type { JsonObject } from '@libs/support/json/values';

/** Follows a stream with one JSON object on each line. */
export interface EventReader {
  take(event: JsonObject): void;
  /** A line that is not JSON. */
  takeText?(line: string): void;
  finish(): void;
}

export const CUT_OFF = 'It is cut off before the end of the run';
export const NEVER_ENDED = 'The test started, but never ended';
