// For files that people write, such as the configuration. zod/mini, because the single-file client reads one too.
import * as z from 'zod/mini';
import { InvalidInput, quote } from '../errors';
import { invalid, isObject, type JsonObject } from './values';

/** The `params` of an issue, which choose its wording. */
interface Wording {
  /** The message is all that follows the key, and the value is not shown. */
  withoutValue?: boolean;
  /** The fault is in a key of the object at the path. */
  inKey?: boolean;
}

/**
 * Throws the first fault, as "KEY must be MESSAGE, but got VALUE". So each message in a schema says what is expected,
 * such as "a number above 0". `subject` stands for the key of the whole.
 */
export function validate<Output>(schema: z.ZodMiniType<Output>, value: unknown, subject: string): Output {
  const { success, data, error } = schema.safeParse(value, { reportInput: true });
  if (success) return data;
  // A misspelt key is often the cause of the other faults.
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0]!;
  const key = keyAt(issue.path) || subject;
  if (issue.code === 'unrecognized_keys')
    throw new InvalidInput(`Unknown key ${quote(issue.keys[0])} in ${key}, which may have ${issue.message}`);
  const { withoutValue, inKey }: Wording = (issue.code === 'custom' && issue.params) || {};
  if (withoutValue) throw new InvalidInput(`${key} ${issue.message}`);
  throw invalid(inKey ? `Each key of ${key}` : key, issue.message, issue.input);
}

function keyAt(path: readonly PropertyKey[]): string {
  return path
    .map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`))
    .join('')
    .slice(1);
}

/** For a check whose value may be a secret, or is beside the point. The text follows the key: "must not …". */
export function withoutValue(message: string): { message: string; params: Wording } {
  return { message, params: { withoutValue: true } };
}

export const ANY_OBJECT = z.custom<JsonObject>(isObject, 'an object');

/** An object with these keys and no others. */
export function section<Shape extends z.core.$ZodShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: ({ code }) => (code === 'unrecognized_keys' ? Object.keys(shape).join(', ') : 'an object'),
  });
}

/** An object whose keys the user chooses. It is read as a Map, because `z.record` drops the key `__proto__`. */
export function mapOf<Value>(
  keys: z.ZodMiniType<string>,
  values: z.ZodMiniType<Value>,
): z.ZodMiniType<Map<string, Value>> {
  const toMap = z.transform((object: JsonObject, { issues }) => {
    const map = new Map<unknown, unknown>();
    for (const [input, value] of Object.entries(object)) {
      const { data, error } = keys.safeParse(input);
      if (error) issues.push({ code: 'custom', input, message: error.issues[0]!.message, params: { inKey: true } });
      else map.set(data, value);
    }
    return map;
  });
  return z.pipe(z.pipe(ANY_OBJECT, toMap), z.map(z.custom<string>(), values));
}
