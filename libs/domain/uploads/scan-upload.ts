import type { Span } from '@libs/support/bytes';
import { InvalidInput } from '@libs/support/errors';
import { JsonCursor, MalformedJson, OPEN_OBJECT } from '@libs/support/json/json-cursor';
import { checkTrie, readTrie } from '../results/read-trie';
import type { ResultSet } from '../results/result-set';

export interface Member {
  key: string;
  keyStart: number;
  value: Span;
}

/** Where the parts of an upload lie in its bytes. Only the results have been read. */
export interface ScannedUpload {
  cursor: JsonCursor;
  members: Member[];
  /** Absent when `test_results` is not an object. */
  testResults?: ScannedTestResults;
}

export interface ScannedTestResults {
  members: Map<string, Span>;
  /** A bad trie is kept as its error, to be raised once the sender's key has been checked. */
  results?: ResultSet | 'valid' | InvalidInput;
}

/** One pass over an upload. It throws only if the body is not a JSON object. */
export function scanUpload(utf8: Buffer, { keepResults = true } = {}): ScannedUpload {
  const cursor = new JsonCursor(utf8);
  if (cursor.peek() !== OPEN_OBJECT) {
    cursor.skipValue(1);
    throw new InvalidInput('The body must be a JSON object: one upload');
  }
  const upload: ScannedUpload = { cursor, members: [] };
  cursor.forEachMember((key, keyStart) => {
    const start = cursor.at;
    if (key === 'test_results') upload.testResults = scanTestResults(cursor, keepResults);
    else cursor.skipValue(2);
    upload.members.push({ key, keyStart, value: { start, end: cursor.at } });
  });
  cursor.expectEnd();
  return upload;
}

function scanTestResults(cursor: JsonCursor, keepResults: boolean): ScannedTestResults | undefined {
  if (cursor.peek() !== OPEN_OBJECT) {
    cursor.skipValue(2);
    return undefined;
  }
  const testResults: ScannedTestResults = { members: new Map() };
  cursor.forEachMember((key) => {
    if (key === 'results') testResults.results = scanResults(cursor, keepResults);
    else testResults.members.set(key, cursor.spanOfValue(3));
  });
  return testResults;
}

function scanResults(cursor: JsonCursor, keepResults: boolean): ScannedTestResults['results'] {
  const start = cursor.at;
  try {
    if (keepResults) return readTrie(cursor, 3);
    checkTrie(cursor, 3);
    return 'valid';
  } catch (error) {
    if (!(error instanceof InvalidInput) || error instanceof MalformedJson) throw error;
    cursor.at = start;
    cursor.skipValue(3);
    return error;
  }
}

/** As in JSON.parse, the last of two members with one key counts. */
export function spanOfMember({ members }: ScannedUpload, key: string): Span | undefined {
  return members.findLast((member) => member.key === key)?.value;
}

export function valueOfMember(upload: ScannedUpload, key: string): unknown {
  const span = spanOfMember(upload, key);
  return span && upload.cursor.parse(span);
}

/** The body as if a member had never been sent, and where a span of another now lies. All other bytes stay as they are. */
export function bodyWithout(
  { cursor, members }: ScannedUpload,
  key: string,
  span: Span,
): { bytes: Buffer; span: Span } {
  const { bytes } = cursor;
  if (!members.some((member) => member.key === key)) return { bytes, span };
  const pieces = [bytes.subarray(0, members[0]!.keyStart)];
  let length = members[0]!.keyStart;
  let shift = 0;
  members.forEach((member, index) => {
    if (member.key === key) return;
    // Each member but the first that is kept brings the comma before it.
    const start = pieces.length === 1 ? member.keyStart : members[index - 1]!.value.end;
    if (member.value === span) shift = start - length;
    pieces.push(bytes.subarray(start, member.value.end));
    length += member.value.end - start;
  });
  pieces.push(bytes.subarray(members.at(-1)!.value.end));
  return { bytes: Buffer.concat(pieces), span: { start: span.start - shift, end: span.end - shift } };
}
