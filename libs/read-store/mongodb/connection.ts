import os from 'node:os';
import { type Db, type DbOptions, MongoClient, MongoError, ReadConcern, ServerType } from 'mongodb';
import { messageOf, Unavailable, Unusable } from '@libs/domain/errors';
import { redactorFor, refuseUnescapedPassword } from '@libs/domain/secrets';

export const DUPLICATE_KEY = 11000;

/** A connection string may set these. The driver's own would leave a request hanging for half a minute, or for ever. */
const DEFAULT_TIMEOUTS = {
  serverSelectionTimeoutMS: 2000,
  connectTimeoutMS: 4000,
  heartbeatFrequencyMS: 2000,
  socketTimeoutMS: 60_000,
};

/**
 * A checkpoint must never outlive, or be seen without, the rows before it.
 * These are set on the database, because on the client a connection string would win.
 */
function requiredOptions(server: ServerType): DbOptions {
  // Asked for a majority, a standalone MongoDB 8 answers before its journal is on disk. Asked for one node, it waits.
  const w = server === ServerType.Standalone ? 1 : 'majority';
  return { writeConcern: { w, journal: true }, readConcern: new ReadConcern('majority'), readPreference: 'primary' };
}

export class Connection {
  private readonly client: MongoClient;
  private database: Db;
  private readonly redact: (text: string) => string;
  private connected?: Promise<unknown>;

  /** `nameOf` can choose another database than the one that the address names. */
  constructor(url: string, nameOf = (own: string): string => own) {
    refuseUnescapedPassword(url, 'RESULTSDB_MONGODB_URL');
    this.redact = redactorFor(url);
    const timeouts = Object.entries(DEFAULT_TIMEOUTS).filter(([name]) => !new RegExp(`[?&]${name}=`, 'i').test(url));
    try {
      // Left to itself the driver loads `os` in a way that fails under jest, and then sends a handshake that is refused.
      this.client = new MongoClient(url, { ...Object.fromEntries(timeouts), runtimeAdapters: { os } });
      const namesDatabase = /^[^/]*\/\/[^/?]*\/[^?]/.test(url);
      const name = nameOf(namesDatabase ? this.client.db().databaseName : 'resultsdb');
      this.database = this.client.db(name, requiredOptions(ServerType.Unknown));
      // A standalone server may come back from a restart as a replica set.
      this.client.on('serverDescriptionChanged', ({ newDescription: { type } }) => {
        if (type !== ServerType.Unknown) this.database = this.client.db(name, requiredOptions(type));
      });
    } catch (error) {
      throw new Unusable(`RESULTSDB_MONGODB_URL cannot be used: ${this.redact(messageOf(error))}`);
    }
  }

  async call<T>(work: (database: Db) => Promise<T>): Promise<T> {
    // The driver reconnects by itself only once it has been connected.
    this.connected ??= this.client.connect();
    try {
      await this.connected;
    } catch (error) {
      this.connected = undefined;
      throw this.unavailable(error);
    }
    try {
      return await work(this.database);
    } catch (error) {
      throw error instanceof MongoError ? this.unavailable(error) : error;
    }
  }

  async close(): Promise<void> {
    await this.client.close();
  }

  private unavailable(error: unknown): Unavailable {
    return new Unavailable(`The read store (MongoDB) failed: ${this.redact(messageOf(error))}`);
  }
}
