import { RecordProcessing, RecordProcessingHandler } from '@libs/commands/record-processing/record-processing.handler';
import { backUp, restore } from '@libs/event-log/backup';
import { Journal } from '@libs/event-log/journal';
import { unrecordedOutcomes } from '@libs/read-models/processing/processing.projection';
import { READ_MODELS } from '@libs/read-models/read-models';
import { ProjectionRunner } from '@libs/replay/projection-runner';
import type { Stores } from '@libs/replay/stores';
import { Unusable } from '@libs/support/errors';
import { dump, newStores, project, receive } from '../support/in-process';
import { EventStoreStandIn } from '../support/servers/stand-in';
import { bareEvent } from '../support/servers/stand-in-store';
import { upload, uuidOf } from '../support/uploads';

let server: EventStoreStandIn;
let stores: Stores;
/** The stream of the first run, as the server names it, and without the prefix. */
let [name, stream] = ['', ''];
const run = (at: number, actual = 'FAIL') => upload({ at, timestamp: 1_700_000_000, results: { t: { actual } } });

beforeEach(async () => {
  server = await EventStoreStandIn.start();
  stores = await newStores({ eventStore: { url: server.url, prefix: 'resultsdb' } });
  await receive(stores, run(1));
  name = server.store.all.findLast(({ type }) => type === 'UploadReceived')!.stream;
  stream = name.slice('resultsdb.'.length);
});

const tables = async (of = stores) => dump(await project(of));
const uuidsIn = (rows: any[]) => rows.map(({ uuid }) => uuid);
const versioned = (type: string, data: object, schemaVersion = 1) => ({
  ...bareEvent(type, data),
  metadata: Buffer.from(JSON.stringify({ schemaVersion })),
});

it.each(['delete', 'tombstone'] as const)(
  'keeps its read models after a %s of the stream at their checkpoint, and takes later runs in',
  async (how) => {
    const { generationId } = await project(stores);
    server.store[how](name);
    expect((await project(stores)).generationId).toBe(generationId);
    await receive(stores, run(2));
    const { summaries, set_aside_events } = await tables();
    expect([uuidsIn(summaries), set_aside_events]).toEqual([[uuidOf(1), uuidOf(2)], []]);
  },
);

it('builds the read models again when a scavenge has taken the event at their checkpoint', async () => {
  await project(stores);
  server.store.tombstone(name);
  server.store.scavenge();
  await receive(stores, run(2));
  expect(uuidsIn((await tables()).summaries)).toEqual([uuidOf(2)]);
});

it('stores a run that is sent again after its stream was deleted, and what follows it', async () => {
  server.store.delete(name);
  await receive(stores, run(1));
  expect(await stores.log.readStream(stream)).toMatchObject([{ type: 'UploadReceived', revision: 1 }]);
  await receive(stores, run(1, 'PASS'));
  const { summaries, processing } = await tables();
  expect([uuidsIn(summaries), processing.length]).toEqual([[uuidOf(1)], 3]);
});

it.each(['delete', 'tombstone'] as const)('notes no outcome in a stream after a %s', async (how) => {
  const [{ outcome }] = (await tables())[unrecordedOutcomes.name];
  server.store[how](name);
  await new RecordProcessingHandler(new Journal(stores.log)).execute(new RecordProcessing(stream, outcome));
  expect(await stores.log.readStream(stream)).toEqual([]);
});

it('restores a backup whose streams have lost their starts', async () => {
  server.store.delete(name);
  await receive(stores, run(1, 'PASS'));
  server.store.scavenge();
  const copy = await newStores();
  const archives = { contentOf: async function* () {}, putBack: () => Promise.resolve() };
  await restore(new Journal(copy.log), await backUp(new Journal(stores.log)), archives);
  expect((await tables(copy)).summaries).toEqual((await tables()).summaries);
  expect(await new Journal(copy.log).read(stream)).toMatchObject([{ type: 'UploadReceived', revision: 1 }]);
});

it('sets aside each event that cannot be read or applied, and goes on', async () => {
  server.store.append(name, 'any', [
    bareEvent('OrderPlaced', {}),
    { ...versioned('UploadReceived', {}), data: Buffer.from('{"cut') },
    versioned('UploadReceived', { dataParts: 'gone' }),
    versioned('RunRetracted', { data: { uploadId: 'gone', partitions: [] } }),
  ]);
  server.store.append('resultsdb.other', -1, [versioned('UploadReceived', { data: {} })]);
  await receive(stores, run(1, 'PASS'), run(2));
  const { summaries, set_aside_events } = await tables();
  expect(uuidsIn(summaries)).toEqual([uuidOf(1), uuidOf(2)]);
  expect(set_aside_events).toMatchObject([
    { stream, revision: 1, cause: expect.stringMatching(/"OrderPlaced".*did not write it/) },
    { stream, revision: 2, cause: expect.stringContaining('no data') },
    { stream, revision: 3, cause: expect.stringContaining('parts-gone are damaged or deleted') },
    { stream, revision: 4, cause: expect.stringContaining('Upload gone is missing') },
    { stream: 'other', revision: 0 },
  ]);
});

it('still stops at an event from a newer resultsdb', async () => {
  server.store.append('resultsdb.other', -1, [versioned('UploadReceived', { data: {} }, 99)]);
  const running = new ProjectionRunner(stores, READ_MODELS, () => undefined).run(AbortSignal.timeout(20_000));
  await expect(running).rejects.toThrow(Unusable);
});
