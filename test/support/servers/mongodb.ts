import { randomBytes } from 'node:crypto';
import os from 'node:os';
import type { Db } from 'mongodb';
import { atEnd, storeFolder } from '../cleanup';
import { eventually } from '../eventually';
import { start } from '../processes';
import { describeWith } from '../requirements';
import { freePort } from './free-port';

const { RESULTSDB_TEST_MONGODB_URL: givenUrl, RESULTSDB_TEST_MONGOD: executable } = process.env;

export const HAS_MONGO = Boolean(givenUrl ?? executable);

export const describeWithMongo = describeWith(
  'MongoDB: Docker, RESULTSDB_TEST_MONGODB_URL or RESULTSDB_TEST_MONGOD',
  HAS_MONGO,
);

/** For tests that kill the server. */
export const describeWithMongod = describeWith('a mongod executable in RESULTSDB_TEST_MONGOD', Boolean(executable));

export class Mongod {
  process!: ReturnType<typeof start>;
  private readonly folder = storeFolder();

  private constructor(
    private readonly port: number,
    private readonly args: string[],
  ) {}

  get url() {
    return `mongodb://127.0.0.1:${this.port}`;
  }

  static async start(...args: string[]) {
    return new Mongod(await freePort(), args).start();
  }

  async start(...moreArgs: string[]) {
    const address = ['--bind_ip', '127.0.0.1', '--port', `${this.port}`, '--nounixsocket'];
    const storage = ['--dbpath', this.folder, '--wiredTigerCacheSizeGB', '1', '--quiet'];
    this.process = start(executable!, [...address, ...storage, ...this.args, ...moreArgs]);
    await eventually(() => expect(this.process.output.stdout).toContain('Waiting for connections'), 120_000);
    return this;
  }

  async kill() {
    this.process.child.kill('SIGKILL');
    await this.process.ended;
  }
}

export async function withDatabase<T>(url: string, work: (database: Db) => Promise<T>) {
  // Loaded only now: Jest loads it anew for each file, and most files never get here.
  const { MongoClient } = await import('mongodb');
  const client = new MongoClient(url, { runtimeAdapters: { os } });
  try {
    return await work(client.db());
  } finally {
    await client.close();
  }
}

let own: Promise<Mongod> | undefined;

/** The address of an empty database. */
export async function newDatabase() {
  const server = givenUrl ?? (await (own ??= Mongod.start())).url;
  const url = server.replace(/^([^/]*\/\/[^/?]*)[^?]*/, `$1/resultsdb_test_${randomBytes(6).toString('hex')}`);
  if (givenUrl) atEnd(() => withDatabase(url, (database) => database.dropDatabase()));
  return url;
}
