import { type Db, type Document, MongoNetworkError } from 'mongodb';
import { KEY_INDEX } from './documents';

export interface PageQuery {
  filter: Document;
  sort: Document;
  fields: readonly string[];
  size: number;
}

const BSON_OPTIONS = { promoteBuffers: true, useBigInt64: true, enableUtf8Validation: false };

interface FindReply {
  cursor: { id: bigint; firstBatch: Document[] };
}

/**
 * One page of documents, and whether more may follow. It sends the `find` command itself, because the driver's cursors
 * take as long to hand documents over as the server takes to find them. No cursor is kept: the next page is a new query.
 */
export async function findPage(
  database: Db,
  collection: string,
  { filter, sort, fields, size }: PageQuery,
): Promise<{ documents: Document[]; mayGoOn: boolean }> {
  const command = {
    find: collection,
    filter,
    sort,
    hint: KEY_INDEX,
    projection: { ...Object.fromEntries(fields.map((field) => [field, 1])), _id: 0 },
    limit: size,
    batchSize: size + 1,
    readConcern: { level: 'majority' },
  };
  const ask = (): Promise<Document> => database.command(command, BSON_OPTIONS);
  const reply = await ask().catch((error: unknown) => {
    // The connection may only have been stale.
    if (error instanceof MongoNetworkError) return ask();
    throw error;
  });
  const { id, firstBatch: documents } = (reply as FindReply).cursor;
  // A reply holds 16 MiB at most, so large documents can cut a page short.
  if (id !== 0n) database.command({ killCursors: collection, cursors: [id] }).catch(() => undefined);
  return { documents, mayGoOn: id !== 0n || documents.length === size };
}
