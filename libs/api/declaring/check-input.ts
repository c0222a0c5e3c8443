import type { z } from 'zod';
import { InvalidInput, quote } from '@libs/support/errors';
import { invalid, type JsonObject, refuseOtherKeys } from '@libs/support/json/values';

export function checkQuery(schema: z.ZodObject | undefined, query: JsonObject, mostValues: number): JsonObject {
  const shape = schema?.shape ?? {};
  let values = 0;
  for (const [key, given] of Object.entries(query)) {
    if (!Object.hasOwn(shape, key)) {
      const keys = Object.keys(shape).join(', ') || 'none';
      throw new InvalidInput(`Unknown query parameter ${quote(key)}. This route takes ${keys}`);
    }
    values += Array.isArray(given) ? given.length : 1;
  }
  if (values > mostValues)
    throw new InvalidInput(`The query has more values than the limit of ${mostValues} (valuesPerQuery)`);
  return schema ? checkFields(schema, query) : {};
}

export function checkBody<Schema extends z.ZodObject>(schema: Schema, fields: JsonObject): z.output<Schema> {
  refuseOtherKeys(fields, Object.keys(schema.shape), 'the body');
  return checkFields(schema, fields);
}

/** The message names the first field that is wrong, and quotes it as it was sent. */
export function checkFields<Schema extends z.ZodObject>(schema: Schema, fields: JsonObject): z.output<Schema> {
  const result = schema.safeParse(fields);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0]!;
  const field = String(path[0]);
  throw invalid(field, message, fields[field]);
}
