import { createHash } from 'node:crypto';
import { InvalidInput } from './errors';

/*
 * A backup is the line "resultsdb backup 1", then frames: a header, one for each record of the log, the pieces
 * of the archives, and an end.
 * A frame is u32 JSON length, u32 attachment length (big-endian), the JSON, the attachment, and a checksum:
 * the SHA-256 of the checksum before it and of the frame so far. So each frame can be trusted as soon as it is read,
 * and the last checksum covers the whole file.
 */
const FORMAT = 1;
const MAGIC = 'resultsdb backup ';
const LENGTHS_BYTES = 8;
const CHECKSUM_BYTES = 32;
const MOST_FRAME_BYTES = 16_000_000;

export interface BackupHeader {
  kind: 'header';
  /** The same for backups of the same log up to the same record. */
  id: string;
  /** The newest schema of each event that the backup may hold. */
  schemaVersions: Record<string, number>;
}

export interface BackupRecord {
  kind: 'record';
  stream: string;
  revision: number;
  id: string;
  type: string;
  schemaVersion: number;
  data: string;
  attachment?: Uint8Array;
}

/** An archive's pieces come in order, and an empty one ends it. */
export interface ArchivePiece {
  kind: 'archive';
  attachment?: Uint8Array;
}

export interface BackupEnd {
  kind: 'end';
  records: number;
  checksum: string;
}

const chained = (previous: Uint8Array, ...parts: Uint8Array[]): Buffer =>
  [previous, ...parts].reduce((hash, part) => hash.update(part), createHash('sha256')).digest();

export async function* writeBackup(
  header: BackupHeader,
  records: AsyncIterable<BackupRecord | ArchivePiece>,
): AsyncIterable<Buffer> {
  let checksum: Uint8Array = new Uint8Array();
  const frame = (fields: object, attachment: Uint8Array = new Uint8Array()): Buffer => {
    const json = Buffer.from(JSON.stringify(fields));
    const lengths = Buffer.alloc(LENGTHS_BYTES);
    lengths.writeUInt32BE(json.length, 0);
    lengths.writeUInt32BE(attachment.length, 4);
    checksum = chained(checksum, lengths, json, attachment);
    return Buffer.concat([lengths, json, attachment, checksum]);
  };
  yield Buffer.from(`${MAGIC}${FORMAT}\n`);
  yield frame(header);
  for await (const { attachment, ...fields } of records) yield frame(fields, attachment);
  yield frame({ kind: 'end' });
}

/** Yields only what has been verified. The end comes only from a backup that is whole. */
export async function* readBackup(
  chunks: AsyncIterable<Uint8Array>,
): AsyncIterable<BackupHeader | BackupRecord | ArchivePiece | BackupEnd> {
  const input = new ByteReader(chunks[Symbol.asyncIterator]());
  const magic = (await input.take(`${MAGIC}${FORMAT}\n`.length)).toString('latin1');
  if (!magic.startsWith(MAGIC)) throw new InvalidInput('This is not a backup made by resultsdb');
  if (magic !== `${MAGIC}${FORMAT}\n`) throw new InvalidInput('The backup has a newer format. Upgrade resultsdb.');
  let checksum: Buffer = Buffer.alloc(0);
  for (let records = 0, isFirst = true; ; isFirst = false) {
    const broken = (how: string): InvalidInput => new InvalidInput(`The backup is ${how} after ${records} records`);
    const take = async (count: number): Promise<Buffer> => {
      if (count > MOST_FRAME_BYTES) throw broken('damaged');
      const bytes = await input.take(count);
      if (bytes.length < count) throw broken('cut off');
      return bytes;
    };
    const lengths = await take(LENGTHS_BYTES);
    const json = await take(lengths.readUInt32BE(0));
    const attachment = await take(lengths.readUInt32BE(4));
    checksum = chained(checksum, lengths, json, attachment);
    if (!checksum.equals(await take(CHECKSUM_BYTES))) throw broken('damaged: its checksum does not match');
    const frame = JSON.parse(json.toString()) as BackupHeader | BackupRecord | ArchivePiece | { kind: 'end' };
    if (isFirst !== (frame.kind === 'header')) throw broken('out of order');
    if (frame.kind === 'end') {
      if ((await input.take(1)).length > 0) throw broken('followed by other data');
      yield { kind: 'end', records, checksum: checksum.toString('hex') };
      return;
    }
    if (frame.kind === 'record') records++;
    yield frame.kind !== 'header' && attachment.length > 0 ? { ...frame, attachment } : frame;
  }
}

class ByteReader {
  private rest: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  /** Fewer than asked for only at the end. */
  async take(count: number): Promise<Buffer> {
    const pieces: Uint8Array[] = [this.rest];
    for (let length = this.rest.length; length < count; length += pieces.at(-1)!.length) {
      const next = await this.chunks.next();
      if (next.done) break;
      pieces.push(next.value);
    }
    const all = pieces.length > 1 ? Buffer.concat(pieces) : this.rest;
    this.rest = all.subarray(count);
    return all.subarray(0, count);
  }
}
