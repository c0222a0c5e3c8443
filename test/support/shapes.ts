import { randomBytes } from 'node:crypto';
import type { Environment } from './processes';
import { describeWith, IS_THOROUGH } from './requirements';
import { describeWithMongo, HAS_MONGO, newDatabase } from './servers/mongodb';

const realEventStore = process.env.RESULTSDB_TEST_EVENTSTORE_URL;

export const describeWithEventStore = describeWith(
  'EventStoreDB: Docker or RESULTSDB_TEST_EVENTSTORE_URL',
  Boolean(realEventStore),
  { mayAlwaysSkip: true },
);

/** An empty log on the real server. */
export const newRealLog = () => ({ url: realEventStore!, prefix: `test_${randomBytes(6).toString('hex')}` });

async function standIn() {
  // Loaded only now, since gRPC is slow to load and most files do without it.
  const { EventStoreStandIn } = await import('./servers/stand-in.js');
  return { RESULTSDB_EVENTSTORE_URL: (await EventStoreStandIn.start()).url };
}

const mongo = async () => ({ RESULTSDB_MONGODB_URL: await newDatabase() });

/** Ways to combine the stores. Each makes empty ones, and returns the variables that choose them. */
const SHAPES = {
  SQLite: { describe, stores: () => Promise.resolve({}) },
  'SQLite + MongoDB': { describe: describeWithMongo, stores: mongo },
  'the stand-in + MongoDB': {
    describe: describeWithMongo,
    stores: async () => ({ ...(await standIn()), ...(await mongo()) }),
  },
  'EventStoreDB + MongoDB': {
    describe: describeWithEventStore,
    stores: async () => {
      const { url, prefix } = newRealLog();
      return { RESULTSDB_EVENTSTORE_URL: url, RESULTSDB_EVENTSTORE_PREFIX: prefix, ...(await mongo()) };
    },
  },
};

export type Shape = keyof typeof SHAPES;

export const ALL_SHAPES = Object.keys(SHAPES) as Shape[];
/** Between them, every adapter. */
export const EACH_ADAPTER: Shape[] = ['SQLite', 'the stand-in + MongoDB', 'EventStoreDB + MongoDB'];
export const EACH_READ_STORE: Shape[] = ['SQLite', 'SQLite + MongoDB'];

/** For a feature that other tests already use on SQLite. That repeat is left to a thorough run, or one without MongoDB. */
export const beyondSqlite = (shapes: Shape[]) =>
  IS_THOROUGH || !HAS_MONGO ? shapes : shapes.filter((shape) => shape !== 'SQLite');

export function onShapes(shapes: Shape[], body: (newStores: () => Promise<Environment>) => void) {
  for (const shape of shapes) SHAPES[shape].describe(`on ${shape}`, () => void body(SHAPES[shape].stores));
}
