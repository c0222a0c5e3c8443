import { applyDecorators } from '@nestjs/common';
import { ApiPropertyOptional, type ApiPropertyOptions } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { IsIn, IsInt, IsNumber, IsOptional, IsPositive, Matches, Max, Min } from 'class-validator';
import { DOTTED_VERSION } from '@libs/domain/configurations/version';
import { END_OF_YEAR_9999, isTrueText } from '@libs/support/json/values';

/** One declaration gives a query parameter its conversion, its checks and its entry in the OpenAPI document. */
function parameter(
  documentation: ApiPropertyOptions,
  convert: (values: string[]) => unknown,
  ...checks: PropertyDecorator[]
): PropertyDecorator {
  const transform = Transform(({ value }) => convert([value as string | string[]].flat()));
  return applyDecorators(ApiPropertyOptional(documentation), transform, IsOptional(), ...checks);
}

const toInteger = (text: string): number => (/^\s*[+-]?\d+\s*$/.test(text) ? Number(text) : NaN);
const toDecimal = (text: string): number =>
  /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text) ? Number(text) : NaN;

/** Far more than any answer holds, and small enough for exact arithmetic. */
const BOUNDLESS = 1e9;
const LARGEST = Number.MAX_SAFE_INTEGER;

const notMilliseconds = Max(END_OF_YEAR_9999, { each: true, message: 'in seconds since 1970, not milliseconds' });

export const Texts = (description: string): PropertyDecorator =>
  parameter({ description, type: [String] }, (values) => values);

export const Text = (description: string): PropertyDecorator =>
  parameter({ description, type: String }, (values) => values.at(-1));

export const Choice = (description: string, words: string[]): PropertyDecorator =>
  parameter(
    { description, type: String, enum: words },
    (values) => values.at(-1),
    IsIn(words, { message: words.join(' or ') }),
  );

export const Flag = (description: string, byDefault: boolean): PropertyDecorator =>
  parameter({ description, type: Boolean, default: byDefault }, ([first]) => isTrueText(first!));

export const Flags = (description: string): PropertyDecorator =>
  parameter({ description, type: [Boolean] }, (values) => values.map(isTrueText));

export const Limit = (description: string): PropertyDecorator =>
  parameter(
    { description, type: 'integer', minimum: 1 },
    (values) => Math.min(toInteger(values.at(-1)!), BOUNDLESS),
    Min(1, { message: 'a positive integer' }),
  );

export const Uuids = (description: string): PropertyDecorator =>
  parameter(
    { description, type: 'integer', isArray: true },
    (values) => values.map(toInteger),
    IsInt({ each: true, message: "an integer: a commit's timestamp times 100, plus its order" }),
    Max(LARGEST, { each: true, message: `an integer of at most ${LARGEST}` }),
  );

export const Timestamps = (description: string): PropertyDecorator =>
  parameter(
    { description, type: [Number] },
    (values) => values.map(toDecimal),
    IsNumber({}, { each: true, message: 'a number of seconds since 1970' }),
    notMilliseconds,
  );

export const Time = (description: string): PropertyDecorator =>
  parameter(
    { description, type: Number, minimum: 0, exclusiveMinimum: true },
    (values) => toDecimal(values.at(-1)!),
    IsPositive({ message: 'a number of seconds since 1970, above 0' }),
    notMilliseconds,
  );

export const Versions = (description: string): PropertyDecorator =>
  parameter(
    { description, type: 'array', items: { type: 'string', pattern: DOTTED_VERSION.source } },
    (values) => values,
    Matches(DOTTED_VERSION, { each: true, message: 'one to three whole numbers, such as 14.2.0' }),
  );
