import { type Collection, type Document, MongoBulkWriteError } from 'mongodb';
import type { Change } from '../read-store';
import { keyOf, type KeyValue } from '../table';
import { DUPLICATE_KEY } from './connection';
import { toDocument } from './documents';

const DOCUMENTS_PER_WRITE = 10_000;

/** Writes one table's changes. Most rows are new, and an insert costs far less than an upsert, so it goes first. */
export async function writeChanges(
  collection: Collection,
  changes: readonly Change[],
  position: string,
): Promise<void> {
  // A bulk write is unordered, so each key may appear in it only once.
  const lastByKey = lastOfEachKey(changes);
  for (let start = 0; start < lastByKey.length; start += DOCUMENTS_PER_WRITE) {
    const some = lastByKey.slice(start, start + DOCUMENTS_PER_WRITE);
    const documents = some.map((change) => toDocument(change, position));
    const replacements = (await insertNew(collection, documents)).map((index) => {
      const { table, row } = some[index]!;
      return {
        replaceOne: { filter: { ...keyOf(table, row), _at: { $lte: position } }, replacement: documents[index]! },
      };
    });
    if (replacements.length > 0) await collection.bulkWrite(replacements, { ordered: false });
  }
}

/** By a stable sort, since a map of a million keys would take as much memory again as the rows. */
function lastOfEachKey(changes: readonly Change[]): Change[] {
  const fields = Object.keys(changes[0]?.table.key ?? {});
  const compare = (a: Change, b: Change): number => {
    const field = fields.find((name) => a.row[name] !== b.row[name]);
    if (field === undefined) return 0;
    return (a.row[field] as KeyValue) < (b.row[field] as KeyValue) ? -1 : 1;
  };
  const sorted = [...changes].sort(compare);
  return sorted.filter((change, index) => index === sorted.length - 1 || compare(change, sorted[index + 1]!) !== 0);
}

/** Returns the indexes of the documents whose keys were already there. */
async function insertNew(collection: Collection, documents: Document[]): Promise<number[]> {
  try {
    await collection.insertMany(documents, { ordered: false, forceServerObjectId: true });
    return [];
  } catch (error) {
    // The driver wraps network errors in this class too. They have no write errors, and must not pass for success.
    const failures =
      error instanceof MongoBulkWriteError && !error.result.getWriteConcernError() ? [error.writeErrors].flat() : [];
    if (failures.length === 0 || failures.some(({ code }) => code !== DUPLICATE_KEY)) throw error;
    const isEveryOutcomeKnown = failures.length + (error as MongoBulkWriteError).insertedCount === documents.length;
    if (!isEveryOutcomeKnown) throw error;
    return failures.map(({ index }) => index);
  }
}
