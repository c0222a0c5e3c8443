import { invalid } from '@libs/support/json/values';

export const DOTTED_VERSION = /^\d{1,9}(\.\d{1,9}){0,2}$/;

/** `a.b.c` as one integer, in base 1000. Parts may overflow, as upstream's do: 10.0.19045 equals 10.19.45. */
export function encodeVersion(dotted: string): number {
  const [major = 0, minor = 0, patch = 0] = dotted.split('.').map(Number);
  return major * 1_000_000 + minor * 1000 + patch;
}

export function dottedVersion(version: number): string {
  return [Math.floor(version / 1_000_000), Math.floor(version / 1000) % 1000, version % 1000].join('.');
}

/** A JSON integer is taken as already encoded, which is how the API returns it. */
export function readVersion(value: unknown, field: string): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
  const dotted = Array.isArray(value) && value.every(isWholePart) ? value.join('.') : value;
  if (typeof dotted === 'string' && DOTTED_VERSION.test(dotted)) return encodeVersion(dotted);
  throw invalid(field, 'a string of one to three whole numbers, such as "14.2.0"', value);
}

function isWholePart(part: unknown): boolean {
  return Number.isInteger(part) || (typeof part === 'string' && /^\d+$/.test(part));
}
