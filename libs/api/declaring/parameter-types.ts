// Each gives a query parameter its conversion, its checks and its entry in the OpenAPI document.
// A check's message completes the sentence "KEY must be …".
import { z } from 'zod';
import { DOTTED_VERSION } from '@libs/domain/configurations/version';
import { END_OF_YEAR_9999, isTrueText } from '@libs/support/json/values';

type Parameter<Value> = z.ZodOptional<z.ZodType<Value>>;

/** Any key may be repeated in a query, so `convert` gets all its values. */
function parameter<Value>(
  description: string,
  convert: (values: string[]) => unknown,
  schema: z.ZodType<Value>,
): Parameter<Value> {
  return z
    .preprocess((given: string | string[]) => convert(typeof given === 'string' ? [given] : given), schema)
    .optional()
    .describe(description);
}

const all = (values: string[]): string[] => values;
const last = (values: string[]): string => values.at(-1)!;
const toInteger = (text: string): number => (/^\s*[+-]?\d+\s*$/.test(text) ? Number(text) : NaN);
const toDecimal = (text: string): number =>
  /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text) ? Number(text) : NaN;

/** Far more than any answer holds, and small enough for exact arithmetic. */
const BOUNDLESS = 1e9;
const LARGEST = Number.MAX_SAFE_INTEGER;
const NOT_MILLISECONDS = 'in seconds since 1970, not milliseconds';

const TEXT = z.string();
const TEXTS = z.array(TEXT);
const FLAGS = z.array(z.boolean());
const LIMIT = z.int('a positive integer').min(1, 'a positive integer');
const PERCENTAGE = z.number('a number of percent, 0 or above').min(0);
const VERSIONS = z.array(TEXT.regex(DOTTED_VERSION, 'one to three whole numbers, such as 14.2.0'));
const TIMESTAMPS = z.array(z.number('a number of seconds since 1970').max(END_OF_YEAR_9999, NOT_MILLISECONDS));
const TIME = z.number('a number of seconds since 1970, above 0').positive().max(END_OF_YEAR_9999, NOT_MILLISECONDS);
const UUIDS = z.array(
  z
    .number("an integer: a commit's timestamp times 100, plus its order")
    .max(LARGEST, `an integer of at most ${LARGEST}`)
    .meta({ type: 'integer' }),
);

export const text = (description: string): Parameter<string> => parameter(description, last, TEXT);

export const texts = (description: string): Parameter<string[]> => parameter(description, all, TEXTS);

export const choice = <const Word extends string>(description: string, words: Word[]): Parameter<Word> =>
  parameter(description, last, z.literal(words, words.join(' or ')));

/** `byDefault` is only published. The handler applies it. */
export const flag = (description: string, byDefault: boolean): Parameter<boolean> =>
  parameter(description, ([first]) => isTrueText(first!), z.boolean().meta({ default: byDefault }));

export const flags = (description: string): Parameter<boolean[]> =>
  parameter(description, (values) => values.map(isTrueText), FLAGS);

export const limit = (description: string): Parameter<number> =>
  parameter(description, (values) => Math.min(toInteger(last(values)), BOUNDLESS), LIMIT);

export const percentage = (description: string): Parameter<number> =>
  parameter(description, (values) => toDecimal(last(values)), PERCENTAGE);

export const uuids = (description: string): Parameter<number[]> =>
  parameter(description, (values) => values.map(toInteger), UUIDS);

export const timestamps = (description: string): Parameter<number[]> =>
  parameter(description, (values) => values.map(toDecimal), TIMESTAMPS);

/** Infinity is made finite, so that it is refused as too large rather than as no number. */
export const time = (description: string): Parameter<number> =>
  parameter(description, (values) => Math.min(toDecimal(last(values)), Number.MAX_VALUE), TIME);

export const versions = (description: string): Parameter<string[]> => parameter(description, all, VERSIONS);
