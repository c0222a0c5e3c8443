import { randomUUID } from 'node:crypto';
import { digestOfBytes } from '@libs/support/digest';
import { refuseNewerFormat } from '@libs/support/errors';
import { type EventLog, type LogRecord, type NewRecord, nextRevision, RevisionConflict } from './event-log';
import { recordId } from './record-id';

export const PART_TYPE = 'PartStored';
const PART_SCHEMA_VERSION = 1;
const PART_BYTES = 800_000;

/**
 * Stores bytes that are too many for one append, in a stream named after them, and returns their digest.
 * They count only once an event refers to them, so a crash halfway leaves nothing that shows.
 */
export async function storeParts(log: EventLog, bytes: Uint8Array, digest = digestOfBytes(bytes)): Promise<string> {
  const stream = streamOf(digest);
  const parts = Array.from({ length: Math.ceil(bytes.length / PART_BYTES) }, (_, part) => ({
    ...emptyPart(stream, part),
    attachment: bytes.subarray(part * PART_BYTES, (part + 1) * PART_BYTES),
  }));
  try {
    for (const [revision, part] of parts.entries()) await log.append(stream, revision, part);
  } catch (error) {
    if (!(error instanceof RevisionConflict)) throw error;
    await storeAfterDeletion(log, digest, parts);
  }
  return digest;
}

export async function loadParts(log: EventLog, digest: string): Promise<Buffer> {
  const bytes = join(await log.readStream(streamOf(digest)), digest);
  if (!bytes) throw new Error(`The parts in stream ${streamOf(digest)} are damaged or deleted`);
  return bytes;
}

/** A record that means nothing. */
export function emptyPart(stream: string, revision: number): NewRecord {
  return { id: recordId(stream, revision, PART_TYPE), type: PART_TYPE, schemaVersion: PART_SCHEMA_VERSION, data: '{}' };
}

/** The usual ids and revisions are spent, so the parts go after whatever is left. */
async function storeAfterDeletion(log: EventLog, digest: string, parts: readonly NewRecord[]): Promise<void> {
  const stream = streamOf(digest);
  const left = await log.readStream(stream);
  if (join(left, digest)) return;
  let revision = nextRevision(left);
  for (const part of parts) {
    await log.append(stream, revision, { ...part, id: randomUUID() });
    // Only the log knows where a stream goes on that showed nothing.
    revision = revision === 0 ? nextRevision(await log.readStream(stream)) : revision + 1;
  }
}

/** The whole is at the stream's end. Before it may be the remains of a copy that was deleted. */
function join(parts: readonly LogRecord[], digest: string): Buffer | undefined {
  for (const { schemaVersion } of parts) refuseNewerFormat('A part of an event', schemaVersion, PART_SCHEMA_VERSION);
  const pieces = parts.flatMap(({ attachment }) => attachment ?? []);
  for (let first = 0; first < pieces.length; first++) {
    const bytes = Buffer.concat(pieces.slice(first));
    if (digestOfBytes(bytes) === digest) return bytes;
  }
  return undefined;
}

const streamOf = (digest: string): string => `parts-${digest}`;
