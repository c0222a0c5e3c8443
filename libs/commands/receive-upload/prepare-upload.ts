import { digestOfBytes } from '@libs/domain/digest';
import { InvalidInput, TooLarge } from '@libs/domain/errors';
import { toPlainUtf8 } from '@libs/domain/json/text-encoding';
import { type BodyInfo, compress } from '@libs/domain/uploads/body-codec';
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
  const { results, span, ...metadata } = checkTestResults(scanned);
  const bytes = bodyWithout(scanned, 'api_key');
  const body: BodyInfo = { codec: 'br', size: bytes.length, digest: digestOfBytes(bytes) };
  const upload = { header, body, compressed: compress(bytes) };
  // Taking out a key that comes first moves the results.
  const hasMoved = scanned.members.some(({ key, keyStart }) => key === 'api_key' && keyStart < span.start);
  if (results === 'valid' || hasMoved || results.extras.size + results.outcomeTexts.length > MOST_OBJECTS_TO_PASS)
    return upload;
  return { ...upload, testResults: { ...metadata, span, results } };
}

export function acceptedUpload(preparation: Preparation): PreparedUpload {
  if ('upload' in preparation) return preparation.upload;
  const { message, isTooLarge } = preparation.refusal;
  throw isTooLarge ? new TooLarge(message) : new InvalidInput(message);
}
