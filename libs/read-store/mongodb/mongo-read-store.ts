import type { Collection, Db } from 'mongodb';
import { codeOf, refuseNewerFormat } from '@libs/support/errors';
import { type Generation, NO_CHECKPOINT, ReadStore, type Versioned } from '../read-store';
import type { Table } from '../table';
import { Connection, DUPLICATE_KEY } from './connection';
import { collectionName, KEY_INDEX } from './documents';
import { generations, MongoGeneration } from './mongo-generation';

const FORMAT = 1;
const SUBJECT = 'The read store in MongoDB';
/** Strict, because whatever matches may be dropped. */
const GENERATION_COLLECTION = /^g([0-9a-f]{12})\.[a-z_]+$/;

interface ControlDocument {
  _id: string;
  format: number;
  version: number;
  json: string;
}

const control = (database: Db): Collection<ControlDocument> => database.collection('control');

/** A collection for each table of each generation, one for their checkpoints, and one for the control records. */
export class MongoReadStore extends ReadStore {
  readonly kind = 'MongoDB';
  private readonly connection: Connection;

  constructor(url: string) {
    super();
    this.connection = new Connection(url);
  }

  async readControl<Value>(name: string): Promise<Versioned<Value> | undefined> {
    const stored = await this.connection.call((database) => control(database).findOne({ _id: name }));
    if (!stored) return undefined;
    refuseNewerFormat(SUBJECT, stored.format, FORMAT);
    return { version: stored.version, value: JSON.parse(stored.json) as Value };
  }

  swapControl(name: string, version: number, value: unknown): Promise<boolean> {
    const next = { format: FORMAT, version: version + 1, json: JSON.stringify(value) };
    return this.connection.call(async (database) => {
      if (version > 0) return (await control(database).replaceOne({ _id: name, version }, next)).matchedCount === 1;
      try {
        await control(database).insertOne({ _id: name, ...next });
        return true;
      } catch (error) {
        if (codeOf(error) === String(DUPLICATE_KEY)) return false;
        throw error;
      }
    });
  }

  createGeneration(id: string, tables: readonly Table[]): Promise<void> {
    return this.connection.call(async (database) => {
      // The simple collation orders text by its UTF-8 bytes, as SQLite does.
      const options = { name: KEY_INDEX, unique: true, collation: { locale: 'simple' } };
      const indexes = tables.map(({ name, key }) =>
        database.createIndex(collectionName(id, name), Object.keys(key), options),
      );
      await Promise.all(indexes);
      const created = { format: FORMAT, tables: tables.map(({ name }) => name), checkpoint: NO_CHECKPOINT };
      await generations(database).updateOne({ _id: id }, { $setOnInsert: created }, { upsert: true });
    });
  }

  openGeneration(id: string): Promise<Generation | undefined> {
    return this.connection.call(async (database) => {
      const stored = await generations(database).findOne({ _id: id });
      if (!stored) return undefined;
      refuseNewerFormat(SUBJECT, stored.format, FORMAT);
      const existing = await collectionNames(database);
      const isWhole = stored.tables.every((table) => existing.includes(collectionName(id, table)));
      return isWhole ? new MongoGeneration(this.connection, id) : undefined;
    });
  }

  /** Going by the collections also finds those that a late writer made again after their generation was dropped. */
  listGenerations(): Promise<string[]> {
    return this.connection.call(async (database) => {
      const ids = (await collectionNames(database)).flatMap((name) => GENERATION_COLLECTION.exec(name)?.[1] ?? []);
      return [...new Set(ids)];
    });
  }

  dropGeneration(id: string): Promise<void> {
    return this.connection.call(async (database) => {
      await generations(database).deleteOne({ _id: id });
      const own = (await collectionNames(database)).filter((name) => GENERATION_COLLECTION.exec(name)?.[1] === id);
      await Promise.all(own.map((name) => database.dropCollection(name)));
    });
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}

async function collectionNames(database: Db): Promise<string[]> {
  return (await database.listCollections({}, { nameOnly: true }).toArray()).map(({ name }) => name);
}
