import os from 'node:os';
import { type Db, type DbOptions, MongoClient, MongoError, ReadConcern, ServerType } from 'mongodb';
import { codeOf, messageOf, Unavailable, Unusable } from '@libs/support/errors';
import { redactorFor, refuseUnescapedPassword } from '@libs/support/secrets';

export const DUPLICATE_KEY = 11000;
const UNAUTHORIZED = 13;
const AUTHENTICATION_FAILED = 18;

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

  constructor(url: string) {
    refuseUnescapedPassword(url, 'RESULTSDB_MONGODB_URL');
    this.redact = redactorFor(url);
    const timeouts = Object.entries(DEFAULT_TIMEOUTS).filter(([name]) => !new RegExp(`[?&]${name}=`, 'i').test(url));
    try {
      // Left to itself the driver loads `os` in a way that fails under jest, and then sends a handshake that is refused.
      this.client = new MongoClient(url, { ...Object.fromEntries(timeouts), runtimeAdapters: { os } });
      const namesDatabase = /^[^/]*\/\/[^/?]*\/[^?]/.test(url);
      const name = namesDatabase ? this.client.db().databaseName : 'resultsdb';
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
    const remedy = remedyFor(error);
    return new Unavailable(
      `The read store (MongoDB) failed: ${this.redact(messageOf(error)).replace(/\.$/, '')}${remedy ? `. ${remedy}` : ''}`,
    );
  }
}

/** Another database on the same connection, with the same guarantees. */
export function siblingOf({ client, writeConcern, readConcern, readPreference }: Db, name: string): Db {
  return client.db(name, { writeConcern, readConcern, readPreference });
}

/** Atlas has a code of its own for this. */
export function isUnauthorized(error: unknown): boolean {
  return codeOf(error) === String(UNAUTHORIZED) || /user is not allowed to do action/.test(messageOf(error));
}

function remedyFor(error: unknown): string | undefined {
  if (isUnauthorized(error)) return 'RESULTSDB_MONGODB_URL must name a user with the readWrite role on that database';
  if (codeOf(error) === String(AUTHENTICATION_FAILED))
    return 'Check the user and password in RESULTSDB_MONGODB_URL, and give authSource if the user is of another database';
  if (/self.signed certificate|unable to (verify the first|get (local )?issuer) certificate/.test(messageOf(error)))
    return "Name the authority's certificate as tlsCAFile in RESULTSDB_MONGODB_URL";
  return undefined;
}
