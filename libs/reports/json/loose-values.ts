import { isObject, type JsonObject } from '@libs/support/json/values';
import { toMilliseconds } from '../report';
import { asAmount, asText } from './json-reader';

export const asObject = (value: unknown): JsonObject => (isObject(value) ? value : {});

/** An item of another kind is kept as an empty object, so that a damaged test fails and does not vanish. */
export const objectsIn = (value: unknown): JsonObject[] => (Array.isArray(value) ? value.map(asObject) : []);

export const textsIn = (value: unknown): string[] =>
  Array.isArray(value) ? value.flatMap((item) => asText(item) ?? []) : [];

export const isPositive = (value: unknown): boolean => (asAmount(value) ?? 0) > 0;

export function fromSeconds(value: unknown): number | undefined {
  const seconds = asAmount(value);
  return seconds && toMilliseconds(seconds);
}
