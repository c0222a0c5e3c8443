import { Unavailable } from '@libs/support/errors';
import { atEnd } from '../../../test/support/cleanup';
import {
  describeWithMongo,
  describeWithMongod,
  Mongod,
  newDatabase,
  withDatabase,
} from '../../../test/support/servers/mongodb';
import { openReadStore } from '../open-read-store';
import { NO_CHECKPOINT, readAll } from '../read-store';
import { at, ONE, put, readStoreContract, thing, things } from '../read-store.contract';

async function open(mongoUrl: string) {
  const store = await openReadStore({ dataFolder: '', mongoUrl });
  atEnd(() => store.close());
  await store.createGeneration(ONE, [things]);
  return { store, generation: (await store.openGeneration(ONE))! };
}

describeWithMongo('the read store on MongoDB', () => {
  readStoreContract(async () => openReadStore({ dataFolder: '', mongoUrl: await newDatabase() }));
});

describeWithMongo("MongoDB's documents", () => {
  it('are readable, under one unique index of the whole key', async () => {
    const url = await newDatabase();
    await (await open(url)).generation.commit([put(thing('a.b', 2, { $x: 1 }))], NO_CHECKPOINT, at(1));
    await withDatabase(url, async (database) => {
      const collection = database.collection(`g${ONE}.things`);
      expect(await collection.findOne()).toMatchObject({ group: 'g', name: 'a.b', rank: 2, json: '{"$x":1}' });
      expect((await collection.indexes())[1]).toMatchObject({ key: { group: 1, name: 1, rank: 1 }, unique: true });
    });
  });

  it('are all found when they are too large for one reply', async () => {
    const { generation } = await open(await newDatabase());
    const rows = [1, 2, 3, 4].map((rank) => ({ ...thing('a', rank), bytes: Buffer.alloc(7e6, rank) }));
    await generation.commit(rows.map(put), NO_CHECKPOINT, at(1));
    for (const found of [await readAll(generation, things), await generation.getMany(things, rows)]) {
      expect(found.map((row) => row?.bytes[0])).toEqual([1, 2, 3, 4]);
    }
  });

  it('count as missing once one of their collections is dropped', async () => {
    const url = await newDatabase();
    const { store } = await open(url);
    await withDatabase(url, (database) => database.dropCollection(`g${ONE}.things`));
    expect(await store.openGeneration(ONE)).toBeUndefined();
  });

  it('are refused in a newer format', async () => {
    const url = await newDatabase();
    const { store } = await open(url);
    await withDatabase(url, (database) => database.collection('generations').updateMany({}, { $set: { format: 99 } }));
    await expect(store.openGeneration(ONE)).rejects.toThrow(/has format 99/);
  });
});

describeWithMongod('a commit to MongoDB', () => {
  let mongod: Mongod;
  beforeAll(async () => (mongod = await Mongod.start('--setParameter', 'enableTestCommands=1')), 150_000);

  it.each([
    ['the connection breaks', { closeConnection: true }],
    ['the write concern is not met', { writeConcernError: { code: 100, errmsg: 'Not enough nodes' } }],
  ])('leaves the checkpoint alone when %s, though the only write errors are duplicates', async (name, fault) => {
    const { generation } = await open(`${mongod.url}/${name.replaceAll(' ', '_')}`);
    await generation.commit([put(thing('old'))], NO_CHECKPOINT, at(1));
    const failPoint = {
      configureFailPoint: 'failCommand',
      mode: { times: 1 },
      data: { failCommands: ['insert'], ...fault },
    };
    await withDatabase(mongod.url, (database) => database.admin().command(failPoint));
    const changes = [put(thing('old', 0, [2])), put(thing('new'))];
    await expect(generation.commit(changes, at(1), at(2))).rejects.toThrow(Unavailable);
    expect(await generation.checkpoint()).toEqual(at(1));
    await generation.commit(changes, at(1), at(2));
    expect(await readAll(generation, things)).toEqual([thing('new'), thing('old', 0, [2])]);
  });
});
