import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { GridFsArchiveStore } from '@libs/integrations/archives/gridfs-archive-store';
import { MongoReadStore } from '@libs/read-store/mongodb/mongo-read-store';
import { NO_CHECKPOINT, readAll } from '@libs/read-store/read-store';
import { at, ONE, put, thing, things } from '@libs/read-store/read-store.contract';
import { atEnd, scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { describeWithMongod, Mongod, withDatabase } from '../support/servers/mongodb';

const LAX = 'w=1&journal=false';

async function openStores(url: string) {
  const store = new MongoReadStore(url);
  const archives = new GridFsArchiveStore(url);
  atEnd(() => Promise.all([store.close(), archives.close()]));
  await store.createGeneration(ONE, [things]);
  return { store, archives, generation: (await store.openGeneration(ONE))! };
}

const administer = (mongod: Mongod, command: object) =>
  withDatabase(`${mongod.url}/?directConnection=true`, (database) => database.admin().command(command));

describeWithMongod('a write to MongoDB, whatever the connection string asks for,', () => {
  it('waits for the journal of a standalone server, and survives a kill', async () => {
    const mongod = await Mongod.start('--setParameter', 'enableTestCommands=1');
    const { store, archives, generation } = await openStores(`${mongod.url}/lax?${LAX}`);
    const file = join(scratchFolder(), 'archive');
    writeFileSync(file, 'four');
    await archives.put('creates the indexes', file);

    // A kill alone would catch an early answer only now and then.
    const configureFailPoint = 'pauseJournalFlusherBeforeFlush';
    const { count } = await administer(mongod, { configureFailPoint, mode: 'alwaysOn' });
    await administer(mongod, { waitForFailPoint: configureFailPoint, timesEntered: count + 1, maxTimeMS: 20_000 });
    const answered: string[] = [];
    const writes = Object.entries({
      commit: generation.commit([put(thing('a'))], NO_CHECKPOINT, at(1)),
      control: store.swapControl('lease', 0, 'mine'),
      archive: archives.put('digest', file),
    }).map(([name, write]) => write.then(() => answered.push(name)));
    await sleep(500);
    expect(answered).toEqual([]);
    await administer(mongod, { configureFailPoint, mode: 'off' });
    await Promise.all(writes);

    await mongod.kill();
    await mongod.start();
    const after = await openStores(`${mongod.url}/lax`);
    expect(await readAll(after.generation, things)).toEqual([thing('a')]);
    expect(await after.generation.checkpoint()).toEqual(at(1));
    expect(await after.store.readControl('lease')).toEqual({ version: 1, value: 'mine' });
    expect(await after.archives.sizeOf('digest')).toBe(4);
  }, 150_000);

  it('waits for a majority once the server has become a replica set', async () => {
    const mongod = await Mongod.start();
    const { generation } = await openStores(`${mongod.url}/lax?${LAX}`);
    await mongod.kill();
    await mongod.start('--replSet', 'one');
    await administer(mongod, { replSetInitiate: {} });
    await eventually(async () => expect((await administer(mongod, { hello: 1 })).isWritablePrimary).toBe(true));
    await eventually(() => generation.checkpoint());
    const insert = await withDatabase(`${mongod.url}/lax`, async (database) => {
      await database.setProfilingLevel('all');
      await generation.commit([put(thing('a'))], NO_CHECKPOINT, at(1));
      return database.collection('system.profile').findOne({ op: 'insert' });
    });
    expect(insert!.command.writeConcern).toEqual({ w: 'majority', j: true });
  }, 150_000);
});
