import { invalid } from '@libs/support/json/values';

/** A client may choose the id of what it starts, so that its request is safe to repeat. */
export function readRequestId(value: unknown): string | undefined {
  if (value === undefined || (typeof value === 'string' && /^[\w-]{1,64}$/.test(value))) return value;
  throw invalid('id', 'up to 64 letters, digits, "_" and "-"', value);
}
