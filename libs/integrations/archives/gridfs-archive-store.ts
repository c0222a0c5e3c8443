import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type Collection, type Db, GridFSBucket, ObjectId } from 'mongodb';
import { Connection, isUnauthorized, siblingOf } from '@libs/read-store/mongodb/connection';
import { NotFound } from '@libs/support/errors';
import { ArchiveStore } from './archive-store';

/** The name holds the layout's version. */
const BUCKET = 'archives_v1';
const CHUNK_BYTES = 255 * 1024;
const CHUNKS_AT_ONCE = 8;
const DOCUMENTS_AT_ONCE = 1000;
const LONGEST_UPLOAD_MS = 3_600_000;

interface StoredFile {
  _id: ObjectId;
  filename: string;
  length: number;
  uploadDate: Date;
}

interface Chunk {
  files_id: ObjectId;
  n: number;
  data: { buffer: Uint8Array };
}

/**
 * In a database beside that of the read models, so that theirs stays safe to drop. A user who may not write there
 * keeps them with the read models. Both are read and cleaned, so giving that right later loses nothing.
 */
export class GridFsArchiveStore extends ArchiveStore {
  private readonly connection: Connection;

  /** Given a `database`, it uses no other. */
  constructor(
    url: string,
    private readonly database?: string,
  ) {
    super();
    this.connection = new Connection(url);
  }

  async put(digest: string, file: string): Promise<void> {
    await this.tryDatabases(async (database) => {
      const renewed = await files(database).updateOne({ filename: digest }, { $set: { uploadDate: new Date() } });
      if (renewed.matchedCount > 0) return true;
      const bucket = new GridFSBucket(database, { bucketName: BUCKET, chunkSizeBytes: CHUNK_BYTES });
      const upload = bucket.openUploadStream(digest);
      await pipeline(createReadStream(file), upload);
      // Two bots may have sent the same content at once. Each keeps the copy with the lowest id.
      if (!(await find(database, digest))?._id.equals(upload.id)) await bucket.delete(upload.id);
      return true;
    });
  }

  async sizeOf(digest: string): Promise<number | undefined> {
    return (await this.locate(digest))?.file.length;
  }

  /** A few chunks at a time: the driver's own stream holds 16 MB, and a cursor that a slow client would let expire. */
  async read(digest: string, start: number, end: number): Promise<Readable> {
    const { connection } = this;
    const found = await this.locate(digest);
    if (!found) throw new NotFound('The archive has expired');
    const { file, database } = found;
    async function* pieces(): AsyncIterable<Uint8Array> {
      for (let first = Math.floor(start / CHUNK_BYTES); first * CHUNK_BYTES < end; first += CHUNKS_AT_ONCE) {
        const beyond = Math.min(first + CHUNKS_AT_ONCE, Math.ceil(end / CHUNK_BYTES));
        const page = await connection.call(() =>
          chunks(database)
            .find({ files_id: file._id, n: { $gte: first, $lt: beyond } }, { sort: { n: 1 } })
            .toArray(),
        );
        if (page.length < beyond - first) throw new NotFound('The archive has expired');
        for (const { n, data } of page)
          yield data.buffer.subarray(Math.max(0, start - n * CHUNK_BYTES), end - n * CHUNK_BYTES);
      }
    }
    return Readable.from(pieces(), { objectMode: false });
  }

  async removeBefore(time: number): Promise<void> {
    await this.tryDatabases(async (database) => {
      await removeExpired(database, new Date(time * 1000));
      await removeStrayChunks(database);
    });
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private locate(digest: string): Promise<{ file: StoredFile; database: Db } | undefined> {
    return this.tryDatabases(async (database) => {
      const file = await find(database, digest);
      return file ? { file, database } : undefined;
    });
  }

  /** Does the work in each database that the user may, until it gives a result. */
  private tryDatabases<T>(work: (database: Db) => Promise<T | undefined>): Promise<T | undefined> {
    return this.connection.call(async (own) => {
      if (this.database !== undefined) return work(siblingOf(own, this.database));
      const beside = await work(siblingOf(own, `${own.databaseName}_archives`)).catch((error: unknown) => {
        if (!isUnauthorized(error)) throw error;
        return undefined;
      });
      return beside ?? work(own);
    });
  }
}

const files = (database: Db): Collection<StoredFile> => database.collection(`${BUCKET}.files`);
const chunks = (database: Db): Collection<Chunk> => database.collection(`${BUCKET}.chunks`);

function find(database: Db, digest: string): Promise<StoredFile | null> {
  return files(database).findOne({ filename: digest }, { sort: { _id: 1 } });
}

async function removeExpired(database: Db, before: Date): Promise<void> {
  const old = { uploadDate: { $lt: before } };
  const pages = pagesOfIds((after) =>
    files(database)
      .find({ ...old, _id: { $gt: after } }, { sort: { _id: 1 }, projection: { _id: 1 }, limit: DOCUMENTS_AT_ONCE })
      .map(({ _id }) => _id)
      .toArray(),
  );
  for await (const ids of pages) {
    // The date is looked at again, since the same content may just have arrived anew.
    await files(database).deleteMany({ ...old, _id: { $in: ids } });
    await removeChunksWithoutFile(database, ids);
  }
}

/** Those of an upload or a clean-up that broke off. An id holds its time, so none is still being written. */
async function removeStrayChunks(database: Db): Promise<void> {
  const recent = ObjectId.createFromTime(Math.floor((Date.now() - LONGEST_UPLOAD_MS) / 1000));
  // The index holds all that this asks for, so no chunk is read.
  const options = { sort: { files_id: 1 }, projection: { _id: 0, files_id: 1 }, limit: DOCUMENTS_AT_ONCE } as const;
  const pages = pagesOfIds((after) =>
    chunks(database)
      .find({ files_id: { $gt: after, $lt: recent } }, options)
      .map(({ files_id }) => files_id)
      .toArray(),
  );
  for await (const ids of pages) await removeChunksWithoutFile(database, ids);
}

async function removeChunksWithoutFile(database: Db, ids: ObjectId[]): Promise<void> {
  const stored = await files(database)
    .find({ _id: { $in: ids } }, { projection: { _id: 1 } })
    .toArray();
  const gone = new Map(ids.map((id) => [String(id), id]));
  for (const { _id } of stored) gone.delete(String(_id));
  // One archive at a time, since each can be gigabytes, and a command must end within the socket's timeout.
  for (const id of gone.values()) await chunks(database).deleteMany({ files_id: id });
}

/** In rising order. One answer with all ids would pass MongoDB's 16 MB. */
async function* pagesOfIds(pageAfter: (id: ObjectId) => Promise<ObjectId[]>): AsyncIterable<ObjectId[]> {
  for (let ids = await pageAfter(ObjectId.createFromTime(0)); ids.length > 0; ids = await pageAfter(ids.at(-1)!))
    yield ids;
}
