import { InvalidInput, quote, TooLarge } from '@libs/support/errors';
import { invalid, isObject, type JsonObject, readName, readObject, readTimestamp } from '@libs/support/json/values';
import { LIMITS } from '../limits';
import { readHeaderFields, type UploadHeader } from '../uploads/read-upload';

/** What an early-warning (pre-commit) build found. */
export interface EwsResults {
  /** Absent for failures. */
  flakyType?: string;
  details?: JsonObject;
  results: [test: string, result: JsonObject][];
}

/** A bot's clock may be this far ahead. */
const CLOCK_SKEW_SECONDS = 300;

export function readEwsUpload(body: JsonObject, now: number): { header: UploadHeader; found: EwsResults } {
  const header = { ...readHeaderFields({ ...body, timestamp: undefined }), timestamp: readTime(body.timestamp, now) };
  const results = Object.entries(
    readObject(readObject(body.test_results, 'test_results').results, 'test_results.results'),
  );
  if (results.length === 0) throw new InvalidInput('test_results.results must have at least one test');
  const { flaky_type: flakyType, details } = body;
  return {
    header,
    found: {
      ...(flakyType != null && { flakyType: flakyType === '' ? '' : readName(flakyType, 'flaky_type') }),
      ...(details != null && { details: readVerbatim(details, 'details') }),
      results: results.map(([test, result]) => [
        readTestName(test),
        readVerbatim(result, `The result of ${quote(test)}`),
      ]),
    },
  };
}

function readTime(value: unknown, now: number): number | undefined {
  if (value == null) return undefined;
  if (typeof value !== 'number' || value <= 0) throw invalid('timestamp', 'a number of seconds above 0', value);
  const seconds = readTimestamp(Math.trunc(value), 'timestamp');
  if (seconds >= now + CLOCK_SKEW_SECONDS) throw invalid('timestamp', 'no more than five minutes in the future', value);
  return seconds;
}

function readTestName(test: string): string {
  if (test.trim() === '') throw new InvalidInput('test_results.results has a test with a blank name');
  if (Buffer.byteLength(test) > LIMITS.testNameBytes) {
    throw new TooLarge(`test_results.results has a test name longer than the limit of ${LIMITS.testNameBytes} bytes`);
  }
  return test.toWellFormed();
}

function readVerbatim(value: unknown, field: string): JsonObject {
  if (!isObject(value)) throw invalid(field, 'an object', value);
  if (Buffer.byteLength(JSON.stringify(value)) > LIMITS.runMetadataBytes) {
    throw new TooLarge(`${field} is larger than the limit of ${LIMITS.runMetadataBytes} bytes`);
  }
  return value;
}
