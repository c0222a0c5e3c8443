import { InvalidInput, TooLarge } from '@libs/domain/errors';
import { toPlainUtf8 } from '@libs/domain/json/text-encoding';
import { type BodyInfo, compress, describeBody } from '@libs/domain/uploads/body-codec';
import { checkTestResults, readHeader, type TestResults, type UploadHeader } from '@libs/domain/uploads/read-upload';
import { bodyWithout, type ScannedUpload, scanUpload, valueOfMember } from '@libs/domain/uploads/scan-upload';

/** A valid upload, ready for the log. */
export interface PreparedUpload {
  header: UploadHeader;
  body: BodyInfo;
  compressed: Uint8Array;
  /** If asked for, and cheap to pass between threads. */
  testResults?: TestResults;
}

export interface Refusal {
  message: string;
  isTooLarge: boolean;
}

/**
 * The key comes back even from a bad upload, so that a stranger is told only that the key is wrong.
 * `sender` is absent when the body is too broken to find a key in.
 */
export type Preparation = { sender?: { apiKey: unknown } } & ({ upload: PreparedUpload } | { refusal: Refusal });

/** All the work that grows with the size of an upload. It is meant for a worker thread. */
export function prepareUpload(readBody: () => Buffer, keepResults = false): Preparation {
  let sender: Preparation['sender'];
  try {
    const scanned = scanUpload(toPlainUtf8(readBody(), 'The body'), { keepResults });
    sender = { apiKey: valueOfMember(scanned, 'api_key') };
    return { sender, upload: validateAndPack(scanned) };
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    return { sender, refusal: { message: error.message, isTooLarge: error instanceof TooLarge } };
  }
}

/** Unlike the columns, these are copied between threads, one object at a time. */
const MOST_OBJECTS_TO_PASS = 2000;

function validateAndPack(scanned: ScannedUpload): PreparedUpload {
  const header = readHeader(scanned);
  const { results, ...metadata } = checkTestResults(scanned);
  const { bytes, span } = bodyWithout(scanned, 'api_key', metadata.span);
  const upload = { header, body: describeBody(bytes, span), compressed: compress(bytes) };
  if (results === 'valid' || results.extras.size + results.outcomeTexts.length > MOST_OBJECTS_TO_PASS) return upload;
  return { ...upload, testResults: { ...metadata, span, results } };
}

export function acceptedUpload(preparation: Preparation): PreparedUpload {
  if ('upload' in preparation) return preparation.upload;
  const { message, isTooLarge } = preparation.refusal;
  throw isTooLarge ? new TooLarge(message) : new InvalidInput(message);
}
