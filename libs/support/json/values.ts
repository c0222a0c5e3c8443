import { InvalidInput, quote } from '../errors';
import { JSON_LIMITS } from '../size-limits';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function invalid(field: string, expectation: string, value: unknown): InvalidInput {
  const found = value === undefined ? 'it is missing' : `got ${quote(value)}`;
  return new InvalidInput(`${field} must be ${expectation}, but ${found}`);
}

export function readObject(value: unknown, field: string): JsonObject {
  if (!isObject(value)) throw invalid(field, 'an object', value);
  return value;
}

export function readText(value: unknown, field: string): string {
  if (typeof value !== 'string') throw invalid(field, 'a string', value);
  return value;
}

/** Text that becomes part of a key. Lone surrogates are replaced here, so that every store sees the same name. */
export function readName(value: unknown, field: string): string {
  if (typeof value !== 'string' || value === '') throw invalid(field, 'a non-empty string', value);
  if (value.length > JSON_LIMITS.nameLength)
    throw invalid(field, `at most ${JSON_LIMITS.nameLength} characters long`, value);
  return value.toWellFormed();
}

/** A non-negative integer, given as a number or as digits. */
export function readCount(value: unknown, field: string): number {
  const count = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
  if (typeof count !== 'number' || !Number.isSafeInteger(count) || count < 0) {
    throw invalid(field, 'a non-negative integer', value);
  }
  return count;
}

export const END_OF_YEAR_9999 = 253_402_300_799;

export function readTimestamp(value: unknown, field: string): number {
  const seconds = readCount(value, field);
  if (seconds > END_OF_YEAR_9999) {
    throw new InvalidInput(
      `${field} must be in seconds since 1970, but ${seconds} is too large: is it in milliseconds?`,
    );
  }
  return seconds;
}

export function refuseOtherKeys(input: JsonObject, known: readonly string[], subject: string): void {
  const stray = Object.keys(input).find((key) => !known.includes(key));
  if (stray !== undefined)
    throw new InvalidInput(`Unknown key ${quote(stray)} in ${subject}, which may have ${known.join(', ')}`);
}

export function parseOrUndefined(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** An empty form field counts as absent. */
export function optional<T>(value: unknown, field: string, read: (value: unknown, field: string) => T): T | undefined {
  return value == null || value === '' ? undefined : read(value, field);
}

export function readSwitch(value: unknown, field: string): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? false;
  throw invalid(field, 'true or false', value);
}

/** Upstream's rule for a query: nothing is an error, and all that is not plainly true is false. */
export const isTrueText = (text: string): boolean => /^\s*(true|yes|[+-]?0*[1-9]\d*)\s*$/i.test(text);

/** Unlike `Number`, it cannot throw on an object that a user sent. */
export const numberOr = (value: unknown, fallback: number): number => (typeof value === 'number' ? value : fallback);

export const textOr = (value: unknown, fallback?: string): string | undefined =>
  typeof value === 'string' ? value : fallback;
