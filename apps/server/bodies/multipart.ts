import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import busboy from 'busboy';
import { codeOf, InvalidInput, messageOf, quote, TooLarge } from '@libs/domain/errors';
import { LIMITS } from '@libs/domain/limits';

export const isMultipart = (contentType = ''): boolean => /^multipart\/form-data/i.test(contentType);

const MOST_FIELDS = 100;

/** Streams a form. Each file goes to `onFile`, which must read it to its end; the text fields are returned. */
export async function readMultipart(
  body: Readable,
  contentType: string,
  onFile: (content: Readable, part: { field: string; filename: string }) => Promise<void>,
): Promise<Record<string, string>> {
  const fields = new Map<string, string>();
  const files: Promise<void>[] = [];
  let failure: unknown;
  try {
    const form = busboy({
      headers: { 'content-type': contentType },
      preservePath: true,
      defParamCharset: 'utf8',
      limits: { fieldSize: LIMITS.fieldBytes, fields: MOST_FIELDS },
    });
    const stop = (error: unknown): void => {
      failure ??= error;
      form.destroy(error as Error);
    };
    form.on('field', (name, value, { valueTruncated }) => {
      if (valueTruncated) stop(new TooLarge(`The field ${quote(name)} passes the limit of ${LIMITS.fieldBytes} bytes`));
      fields.set(name, value);
    });
    form.on('fieldsLimit', () => stop(new TooLarge(`The form has more fields than the limit of ${MOST_FIELDS}`)));
    form.on('file', (field, content, { filename = '' }) => {
      // A form that is cut off fails its last file too. That is the form's fault, and is told as such.
      let isBroken = false;
      content.once('error', () => (isBroken = true));
      files.push(onFile(content, { field, filename }).catch((error: unknown) => void (isBroken || stop(error))));
    });
    // Not destroyed on failure, so that a refusal can still be sent down the same connection.
    await pipeline(Readable.from(body.iterator({ destroyOnReturn: false }), { objectMode: false }), form);
  } catch (error) {
    const isDropped = codeOf(error) === 'ECONNRESET';
    failure ??= new InvalidInput(
      isDropped
        ? 'The connection closed during the body'
        : `The body is not a valid multipart form: ${messageOf(error)}`,
    );
  }
  await Promise.all(files);
  if (failure) throw failure as Error;
  return Object.fromEntries(fields);
}
