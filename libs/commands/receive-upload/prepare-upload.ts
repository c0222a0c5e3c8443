import { type BodyInfo, compress, describeBody } from '@libs/domain/uploads/body-codec';
import { buildbotPlaceOf } from '@libs/domain/uploads/ci-links';
import { checkTestResults, readHeader, type TestResults, type UploadHeader } from '@libs/domain/uploads/read-upload';
import { bodyWithout, scanUpload, valueOfMember } from '@libs/domain/uploads/scan-upload';
import { toPlainUtf8 } from '@libs/support/json/text-encoding';

/** A valid upload, ready for the log. */
export interface PreparedUpload {
  header: UploadHeader;
  body: BodyInfo;
  compressed: Uint8Array;
  /** The Buildbot master that the run's links depend on. */
  master?: string;
  /** If asked for, and cheap to pass between threads. */
  testResults?: TestResults;
}

/**
 * All the work that grows with the size of an upload. It is meant for a worker thread.
 * `onKey` hears of the key as soon as it is found, even if the upload then turns out to be bad.
 */
export function prepareUpload(body: Buffer, keepResults = false, onKey?: (apiKey: unknown) => void): PreparedUpload {
  const scanned = scanUpload(toPlainUtf8(body, 'The body'), { keepResults });
  onKey?.(valueOfMember(scanned, 'api_key'));
  const header = readHeader(scanned);
  const checked = checkTestResults(scanned);
  const { bytes, span } = bodyWithout(scanned, 'api_key', checked.span);
  return {
    header,
    body: describeBody(bytes, span),
    compressed: compress(bytes),
    master: checked.details.link ? undefined : buildbotPlaceOf(checked.details)?.master,
    testResults: toPassOn({ ...checked, span }),
  };
}

/** Unlike the columns, these are copied between threads, one object at a time. */
const MOST_OBJECTS_TO_PASS = 2000;

export function toPassOn(
  { results, ...metadata }: ReturnType<typeof checkTestResults>,
  mostObjects: number = MOST_OBJECTS_TO_PASS,
): TestResults | undefined {
  if (
    results === 'valid' ||
    results.extras.size + results.outcomeTexts.length + metadata.measurements.length > mostObjects
  )
    return undefined;
  return { ...metadata, results };
}
