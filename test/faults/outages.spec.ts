import { setTimeout as sleep } from 'node:timers/promises';
import { readStoreSettings } from '../../apps/server/runtime/settings/settings';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { resultsdb } from '../support/processes';
import { TestServer } from '../support/server';
import { freePort } from '../support/servers/free-port';
import { describeWithMongo, describeWithMongod, Mongod, newDatabase, withDatabase } from '../support/servers/mongodb';
import { EventStoreStandIn } from '../support/servers/stand-in';
import { StandInStore } from '../support/servers/stand-in-store';
import { upload, uuidOf } from '../support/uploads';

const uuids = async (server: TestServer) => (await server.rows('/api/results/layout')).map((row) => row.uuid);

async function expectUnavailable(answer: ReturnType<TestServer['get']>) {
  const { status, headers } = await answer;
  expect([status, headers.get('retry-after')]).toEqual([503, '2']);
}

const NO_WAIT = { RESULTSDB_EVENTSTORE_RETRY_SECONDS: '0' };

describe('with the log away', () => {
  it('retries for 30 seconds unless told otherwise', () => {
    const secondsFor = (text?: string) =>
      readStoreSettings('', { RESULTSDB_EVENTSTORE_URL: 'esdb://host', RESULTSDB_EVENTSTORE_RETRY_SECONDS: text })
        .eventStore!.retrySeconds;
    expect([secondsFor(), secondsFor('0')]).toEqual([30, 0]);
    expect(() => secondsFor('1m')).toThrow(/RETRY_SECONDS must be a whole number/);
  });

  it('refuses uploads with 503, goes on reading, and recovers', async () => {
    const log = await EventStoreStandIn.start();
    const server = await TestServer.start({ environment: { RESULTSDB_EVENTSTORE_URL: log.url, ...NO_WAIT } });
    await server.upload(upload({ at: 1 }));
    log.stop();
    const refused = [server.post('/api/upload', upload({ at: 2 })), server.get('/__health'), server.get('/api/upload')];
    const verdicts = server.post('/api/verdicts/layout', { failures: {} });
    await Promise.all(refused.map(expectUnavailable));
    expect((await verdicts).body.stale).toMatch(/may lack.*ECONNREFUSED/);
    expect(await uuids(server)).toEqual([uuidOf(1)]);

    await log.start();
    await server.upload(upload({ at: 3 }));
    expect(await uuids(server)).toEqual([uuidOf(1), uuidOf(3)]);
  });

  it('listens before a frozen log has answered, and keeps the upload of a bot that never retries', async () => {
    const log = await EventStoreStandIn.start();
    log.isStalled = true;
    const server = await TestServer.start({ environment: { RESULTSDB_EVENTSTORE_URL: log.url } });
    // The check at the start has not given up yet.
    expect(server.process.output.stderr).not.toContain('no answer');
    [log.isStalled, log.isElecting] = [false, true];
    await log.dropConnections();
    const uploading = server.upload(upload());
    // It has outlasted a whole round of the short retries.
    await expectUnavailable(server.get('/__health'));
    await sleep(300);
    log.isElecting = false;
    await uploading;
    await eventually(async () => expect(await uuids(server)).toEqual([uuidOf(1)]));
  });

  it('starts anyway, and outlives failed discovery', async () => {
    const log = await EventStoreStandIn.start();
    log.stop();
    const url = `esdb+discover://127.0.0.1:${log.port}?tls=false&maxDiscoverAttempts=1`;
    const server = await TestServer.start({ environment: { RESULTSDB_EVENTSTORE_URL: url, ...NO_WAIT } });
    await expectUnavailable(server.post('/api/upload', upload()));
    await log.start();
    await server.healthy();
    await server.upload(upload());
    expect(await server.stop()).toMatchObject({ code: 0 });
  });

  it('forgets the old runs when it comes back as another log', async () => {
    const log = await EventStoreStandIn.start();
    const server = await TestServer.start({ environment: { RESULTSDB_EVENTSTORE_URL: log.url } });
    await server.upload(upload({ at: 1 }), upload({ at: 2 }));
    log.store = new StandInStore();
    await log.dropConnections();
    await server.upload(upload({ at: 3 }));
    await eventually(async () => expect(await uuids(server)).toEqual([uuidOf(3)]));
  });
});

describeWithMongod('with the read store away', () => {
  it('takes uploads with complete commits, refuses reads with 503, and recovers, from the start too', async () => {
    const mongod = await Mongod.start();
    const server = await TestServer.start({ environment: { RESULTSDB_MONGODB_URL: mongod.url } });
    await server.upload(upload({ at: 1 }));
    await mongod.kill();
    expect((await server.upload(upload({ at: 2 }))).processing['test-results']).toEqual({ status: 'Queued' });
    const partial = upload({ commits: [{ repository_id: 'webkit', id: '1001' }] });
    const refused = [server.get('/api/results/layout'), server.get('/__health'), server.post('/api/upload', partial)];
    await Promise.all(refused.map(expectUnavailable));
    await mongod.start();
    await eventually(async () => expect(await uuids(server)).toEqual([uuidOf(1), uuidOf(2)]));

    await server.stop();
    await mongod.kill();
    await (await server.start()).upload(upload({ at: 3 }));
    await mongod.start();
    await eventually(async () => expect(await uuids(server)).toHaveLength(3));
  }, 200_000);
});

describeWithMongo('a read store in MongoDB', () => {
  it('is never served beside another log', async () => {
    const environment = { RESULTSDB_MONGODB_URL: await newDatabase() };
    await (await TestServer.start({ environment })).upload(upload());
    const stranger = await TestServer.start({ environment, args: ['--role', 'api'] });
    expect(await stranger.get('/api/results/layout')).toMatchObject({
      status: 503,
      body: { description: expect.stringContaining('another event log') },
    });
  });

  it('is built again when it is dropped under a running server', async () => {
    const url = await newDatabase();
    const server = await TestServer.start({ environment: { RESULTSDB_MONGODB_URL: url } });
    await server.upload(upload());
    await withDatabase(url, (database) => database.dropDatabase());
    await eventually(async () => expect(await uuids(server)).toEqual([uuidOf(1)]));
  });
});

describe('a password', () => {
  it('shows in no log line or answer while the stores are away', async () => {
    const address = `bot:hunter%402@127.0.0.1:${await freePort()}`;
    const environment = {
      ...NO_WAIT,
      RESULTSDB_EVENTSTORE_URL: `esdb://${address}?tls=false&unknownOption=1`,
      RESULTSDB_MONGODB_URL: `mongodb://${address}/db?serverSelectionTimeoutMS=200`,
    };
    const server = await TestServer.start({ environment });
    const answers = await Promise.all([server.post('/api/upload', upload()), server.get('/api/suites')]);
    const seen = JSON.stringify([answers, await server.stop()]);
    expect(seen).toMatch(/EventStoreDB\) failed.*MongoDB\) failed.*Unknown option/);
    expect(seen).not.toContain('hunter');
  });

  it.each([
    ['RESULTSDB_EVENTSTORE_URL', 'http://bot:hunter2@127.0.0.1'],
    ['RESULTSDB_EVENTSTORE_URL', 'esdb://bot:a@hunter2@127.0.0.1?tls=false'],
    ['RESULTSDB_EVENTSTORE_URL', 'esdb://bot:hunter2@127.0.0.1?tls=maybe'],
    ['RESULTSDB_MONGODB_URL', 'mongo://bot:hunter2@127.0.0.1'],
    ['RESULTSDB_MONGODB_URL', 'mongodb://bot:a/hunter2@127.0.0.1'],
    ['RESULTSDB_MONGODB_URL', 'mongodb://bot:hunter2@127.0.0.1:port'],
  ])('shows in no complaint about %s=%s', async (variable, url) => {
    const { code, stderr } = await resultsdb(['serve', '--port', '0', '--data', scratchFolder()], { [variable]: url });
    expect(stderr.split('\n')).toEqual([expect.stringContaining(variable), '']);
    expect(stderr).not.toContain('hunter');
    expect(code).toBe(2);
  });
});
