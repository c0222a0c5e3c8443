import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import busboy from 'busboy';
import { LIMITS } from '@libs/domain/limits';
import { codeOf, InvalidInput, messageOf, quote, TooLarge } from '@libs/support/errors';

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
  let textBytes = 0;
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
      textBytes += Buffer.byteLength(value);
      if (valueTruncated || textBytes > LIMITS.fieldBytes)
        return stop(
          new TooLarge(`With ${quote(name)}, the form's fields pass the limit of ${LIMITS.fieldBytes} bytes`),
        );
      fields.set(name, value);
    });
    form.on('fieldsLimit', () => stop(new TooLarge(`The form has more fields than the limit of ${MOST_FIELDS}`)));
    form.on('file', (field, content, { filename = '' }) => {
      // A form that is cut off fails its last file too. That is the form's fault, and is told as such.
      let isBroken = false;
      content.once('error', () => (isBroken = true));
      files.push(onFile(content, { field, filename }).catch((error: unknown) => void (isBroken || stop(error))));
    });
    // Piped, and so not destroyed on failure: a refusal must still go down the same connection.
    finished(body).catch((error: Error) => form.destroy(error));
    await finished(body.pipe(form));
  } catch (error) {
    // The rest is read and dropped, since many clients read no answer until they have sent it all.
    body.unpipe().resume();
    const isDropped = ['ECONNRESET', 'ERR_STREAM_PREMATURE_CLOSE'].includes(codeOf(error));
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
