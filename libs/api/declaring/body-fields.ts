// The fields of small bodies. A check's message completes the sentence "KEY must be …".
import { z } from 'zod';
import { LIMITS } from '@libs/domain/limits';

/** Lone surrogates are replaced, so that every store sees the same text. */
export const STRING = z.string('a string').overwrite((text) => text.toWellFormed());

const fitsInKey = z.refine<string>(
  (name) => name.length <= LIMITS.nameLength,
  `at most ${LIMITS.nameLength} characters long`,
);

export const NAME_OR_BLANK = z
  .string('a non-empty string')
  .check(fitsInKey)
  .overwrite((name) => name.toWellFormed());

export const NAME = NAME_OR_BLANK.min(1, 'a non-empty string');

/** A form can only send digits. */
export const COUNT = z.preprocess(
  (given: number | string) => (typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given),
  z.int('a non-negative integer').min(0),
);

export const SWITCH = z.boolean('true or false').optional();

export const REQUEST_ID = z
  .string('up to 64 letters, digits, "_" and "-"')
  .regex(/^[\w-]{1,64}$/)
  .describe('A client may choose the id of what it starts, so that its request is safe to repeat');

/** Optional, where null and an empty form field count as absent too. */
export function unlessBlank<Value, Sent>(
  schema: z.ZodType<Value, Sent>,
): z.ZodOptional<z.ZodType<Value | undefined, Sent | undefined>> {
  return z
    .preprocess((given: Sent | undefined) => (given === null || given === '' ? undefined : given), schema.optional())
    .optional();
}
