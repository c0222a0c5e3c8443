import { InvalidInput } from '@libs/domain/errors';
import { parseJson } from '@libs/domain/json/json-cursor';
import { toPlainUtf8 } from '@libs/domain/json/text-encoding';
import { isObject, type JsonObject } from '@libs/domain/json/values';

/** A small body as an object. JSON is tried first, because curl calls everything a form unless told otherwise. */
export async function readFields(bytes: Buffer, contentType = ''): Promise<JsonObject> {
  const utf8 = toPlainUtf8(bytes, 'The body');
  if (utf8.length === 0) return {};
  const text = utf8.toString();
  if (!/^\s*[{["]/.test(text)) {
    if (/^multipart\/form-data/i.test(contentType)) return readMultipart(bytes, contentType);
    if (text.includes('=')) return Object.fromEntries(new URLSearchParams(text));
  }
  const value = parseJson(utf8, 'The body');
  if (!isObject(value)) throw new InvalidInput('The body must be a JSON object or a form');
  return value;
}

async function readMultipart(bytes: Buffer, contentType: string): Promise<JsonObject> {
  try {
    return Object.fromEntries(await new Response(bytes, { headers: { 'content-type': contentType } }).formData());
  } catch {
    throw new InvalidInput('The body is not a valid multipart form');
  }
}
