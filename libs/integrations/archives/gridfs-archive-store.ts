import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type Collection, type Db, GridFSBucket, type ObjectId } from 'mongodb';
import { NotFound } from '@libs/domain/errors';
import { Connection } from '@libs/read-store/mongodb/connection';
import { ArchiveStore } from './archive-store';

/** The name holds the layout's version. */
const BUCKET = 'archives_v1';
const CHUNK_BYTES = 255 * 1024;
const CHUNKS_AT_ONCE = 8;
const LONGEST_UPLOAD_MS = 3_600_000;

interface StoredFile {
  _id: ObjectId;
  filename: string;
  length: number;
  uploadDate: Date;
}

/** In a database beside that of the read models, which must stay safe to drop. */
export class GridFsArchiveStore extends ArchiveStore {
  private readonly connection: Connection;

  constructor(url: string, database?: string) {
    super();
    this.connection = new Connection(url, (own) => database ?? `${own}_archives`);
  }

  put(digest: string, file: string): Promise<void> {
    return this.connection.call(async (database) => {
      const renewed = await files(database).updateOne({ filename: digest }, { $set: { uploadDate: new Date() } });
      if (renewed.matchedCount > 0) return;
      const bucket = new GridFSBucket(database, { bucketName: BUCKET, chunkSizeBytes: CHUNK_BYTES });
      const upload = bucket.openUploadStream(digest);
      await pipeline(createReadStream(file), upload);
      // Two bots may have sent the same content at once. Each keeps the copy with the lowest id.
      if (!(await find(database, digest))?._id.equals(upload.id)) await bucket.delete(upload.id);
    });
  }

  async sizeOf(digest: string): Promise<number | undefined> {
    return (await this.connection.call((database) => find(database, digest)))?.length;
  }

  /** A few chunks at a time: the driver's own stream holds 16 MB, and a cursor that a slow client would let expire. */
  async read(digest: string, start: number, end: number): Promise<Readable> {
    const { connection } = this;
    const file = await connection.call((database) => find(database, digest));
    if (!file) throw new NotFound('The archive has expired');
    async function* pieces(): AsyncIterable<Uint8Array> {
      for (let first = Math.floor(start / CHUNK_BYTES); first * CHUNK_BYTES < end; first += CHUNKS_AT_ONCE) {
        const beyond = Math.min(first + CHUNKS_AT_ONCE, Math.ceil(end / CHUNK_BYTES));
        const chunks = await connection.call((database) =>
          database
            .collection<{ n: number; data: { buffer: Uint8Array } }>(`${BUCKET}.chunks`)
            .find({ files_id: file!._id, n: { $gte: first, $lt: beyond } }, { sort: { n: 1 } })
            .toArray(),
        );
        if (chunks.length < beyond - first) throw new NotFound('The archive has expired');
        for (const { n, data } of chunks)
          yield data.buffer.subarray(Math.max(0, start - n * CHUNK_BYTES), end - n * CHUNK_BYTES);
      }
    }
    return Readable.from(pieces(), { objectMode: false });
  }

  removeBefore(time: number): Promise<void> {
    const old = { uploadDate: { $lt: new Date(time * 1000) } };
    return this.connection.call(async (database) => {
      const chunks = database.collection(`${BUCKET}.chunks`);
      await files(database).deleteMany(old);
      // This also finds the chunks of an upload that broke off. An id holds its time, so none is still being written.
      const kept = new Set((await files(database).distinct('_id')).map(String));
      const isStale = (id: ObjectId): boolean => id.getTimestamp().getTime() < Date.now() - LONGEST_UPLOAD_MS;
      for (const id of (await chunks.distinct('files_id')) as ObjectId[]) {
        if (!kept.has(String(id)) && isStale(id)) await chunks.deleteMany({ files_id: id });
      }
    });
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}

const files = (database: Db): Collection<StoredFile> => database.collection(`${BUCKET}.files`);

function find(database: Db, digest: string): Promise<StoredFile | null> {
  return files(database).findOne({ filename: digest }, { sort: { _id: 1 } });
}
