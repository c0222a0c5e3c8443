import { Readable } from 'node:stream';
import { InvalidInput } from '@libs/support/errors';
import { parseJson } from '@libs/support/json/json-cursor';
import { toPlainUtf8 } from '@libs/support/json/text-encoding';
import { isObject, type JsonObject } from '@libs/support/json/values';
import { isMultipart, readMultipart } from './multipart';

const refuseFile = (): Promise<void> => Promise.reject(new InvalidInput('This form takes no file'));

/** A small body as an object. JSON is tried first, because curl calls everything a form unless told otherwise. */
export async function readFields(bytes: Buffer, contentType = ''): Promise<JsonObject> {
  const utf8 = toPlainUtf8(bytes, 'The body');
  if (utf8.length === 0) return {};
  const text = utf8.toString();
  if (!/^\s*[{["]/.test(text)) {
    if (isMultipart(contentType)) return readMultipart(Readable.from([bytes]), contentType, refuseFile);
    if (text.includes('=')) return Object.fromEntries(new URLSearchParams(text));
  }
  const value = parseJson(utf8, 'The body');
  if (!isObject(value)) throw new InvalidInput('The body must be a JSON object or a form');
  return value;
}
