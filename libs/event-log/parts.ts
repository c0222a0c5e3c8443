import { digestOfBytes } from '@libs/domain/digest';
import { refuseNewerFormat } from '@libs/domain/errors';
import type { EventLog } from './event-log';
import { recordId } from './record-id';

export const PART_TYPE = 'PartStored';
const PART_SCHEMA_VERSION = 1;
const PART_BYTES = 800_000;

/**
 * Stores bytes that are too many for one append, in a stream named after them, and returns their digest.
 * They count only once an event refers to them, so a crash halfway leaves nothing that shows.
 */
export async function storeParts(log: EventLog, bytes: Uint8Array): Promise<string> {
  const digest = digestOfBytes(bytes);
  const stream = streamOf(digest);
  for (let part = 0; part * PART_BYTES < bytes.length; part++) {
    await log.append(stream, part, {
      id: recordId(stream, part, PART_TYPE),
      type: PART_TYPE,
      schemaVersion: PART_SCHEMA_VERSION,
      data: '{}',
      attachment: bytes.subarray(part * PART_BYTES, (part + 1) * PART_BYTES),
    });
  }
  return digest;
}

export async function loadParts(log: EventLog, digest: string): Promise<Buffer> {
  const parts = await log.readStream(streamOf(digest));
  for (const { schemaVersion } of parts) refuseNewerFormat('A part of an event', schemaVersion, PART_SCHEMA_VERSION);
  const bytes = Buffer.concat(parts.map(({ attachment }) => attachment ?? new Uint8Array()));
  if (digestOfBytes(bytes) !== digest) throw new Error(`The parts in stream ${streamOf(digest)} are damaged`);
  return bytes;
}

const streamOf = (digest: string): string => `parts-${digest}`;
