import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Unavailable } from '@libs/support/errors';
import { eventually } from '../../../test/support/eventually';
import { connect } from '../../../test/support/quick-log';
import { EventStoreStandIn } from '../../../test/support/servers/stand-in';
import { bareEvent, StandInStore } from '../../../test/support/servers/stand-in-store';
import { describeWithEventStore, newRealLog } from '../../../test/support/shapes';
import { RevisionConflict, START } from '../event-log';
import { eventLogContract, newRecord, take } from '../event-log.contract';
import { openEventLog } from '../open-event-log';
import type { EventStoreDbLog } from './eventstoredb-log';

describe('the event log on the stand-in', () => {
  eventLogContract(async () => {
    const eventStore = { url: (await EventStoreStandIn.start()).url, prefix: 'resultsdb' };
    return () => openEventLog({ dataFolder: '', eventStore });
  });
});

describeWithEventStore('the event log on EventStoreDB', () => {
  eventLogContract(() => {
    const eventStore = newRealLog();
    return Promise.resolve(() => openEventLog({ dataFolder: '', eventStore }));
  });
});

describe("the client's and the server's traps", () => {
  let server: EventStoreStandIn;
  let log: EventStoreDbLog;
  beforeEach(async () => {
    server = await EventStoreStandIn.start();
    log = connect(server.url);
    await log.identity();
  });

  const appendMany = async (count: number, bytes = 0) => {
    const stream = randomBytes(4).toString('hex');
    const positions = [];
    for (let n = 0; n < count; n++)
      positions.push(await log.append(stream, n, newRecord({ attachment: randomBytes(bytes) })));
    return positions;
  };

  it('stores an append once when its answer is lost, and finds its position', async () => {
    server.answersToLose = 2;
    const position = await log.append('s', 0, newRecord());
    expect(await log.readStream('s')).toMatchObject([{ position }]);
    expect(server.answersToLose).toBe(0);
  });

  it('sees a conflict even when the connection string asks for it not to be thrown', async () => {
    const lenient = connect(`${server.url}&throwOnAppendFailure=false`);
    await expect(lenient.append('s', 7, newRecord())).rejects.toThrow(RevisionConflict);
  });

  it('finds its head behind any number of foreign events, and shows none of them', async () => {
    const positions = await appendMany(10);
    await connect(server.url, {}, 'resultsdb2').append('s', 0, newRecord());
    for (let n = 0; n < 700; n++) server.store.addForeign('$stats');
    const sentBefore = server.seen.eventsSent;
    expect(await log.head()).toBe(positions.at(-1));
    expect(server.seen.eventsSent - sentBefore).toBe(1);
    positions.push(...(await appendMany(1)));
    expect((await take(log, START, 11)).map(({ position }) => position)).toEqual(positions);
  });

  it.each<[string, () => unknown]>([
    ['a dropped connection', () => server.dropConnections()],
    ['a clean end', () => server.endSubscriptionsCleanly()],
  ])('goes on after %s with no gap and no repeat, though checkpoints overtook the events', async (_, interrupt) => {
    const positions = await appendMany(40, 200_000);
    const delivered = [];
    for await (const page of log.subscribe(START, AbortSignal.timeout(30_000))) {
      delivered.push(...page.map(({ position }) => position));
      if (delivered.length >= 45) break;
      await interrupt();
      if (positions.length < 45) positions.push(...(await appendMany(1)));
      if (delivered.length >= 40) positions.push(...(await appendMany(45 - positions.length)));
    }
    expect(delivered).toEqual(positions);
  });

  it('waits for its head for as long as the server scans and lives', async () => {
    const [position] = await appendMany(1);
    server.scanDelayMs = 900;
    expect(await connect(server.url, { silenceMs: 400, retryDelaysMs: [] }).head()).toBe(position);
  });

  it('goes on with no gap and no repeat when it is dropped for being slow', async () => {
    const delivered = take(log, START, 101);
    await eventually(() => expect(server.subscriptions).toHaveLength(1));
    const data = Buffer.from('{"schemaVersion":1}');
    const burst = Array.from({ length: 100 }, () => ({ ...bareEvent('T', {}), metadata: data }));
    server.store.append('resultsdb.burst', -1, burst);
    await appendMany(1);
    expect((await delivered).map(({ revision }) => revision)).toEqual([...burst.keys(), 0]);
    expect(server.seen.subscriptions).toBe(2);
  });

  it('gives the cause, after a few attempts, when every subscription ends with an error', async () => {
    server.subscriptionError = 'A part is missing';
    await expect(take(log, START, 1)).rejects.toThrow(/A part is missing/);
    expect(server.seen.subscriptions).toBe(4);
  });

  it('subscribes again when the server has gone quiet', async () => {
    const delivered = take(connect(server.url, { idleMs: 300 }), START, 1);
    await eventually(() => expect(server.subscriptions).toHaveLength(1));
    // Stored without a word to the subscription.
    const data = Buffer.from('{}');
    server.store.append('resultsdb.s', -1, [
      { id: newRecord().id, type: 'T', contentType: 'application/json', data, metadata: data },
    ]);
    expect(await delivered).toMatchObject([{ stream: 's' }]);
  });

  it('holds the server back while the reader is busy, and cancels the call when it leaves', async () => {
    await appendMany(200, 400_000);
    const sentBefore = server.seen.eventsSent;
    for await (const page of log.subscribe(START, AbortSignal.timeout(30_000))) {
      await sleep(1000);
      expect(page.length).toBeLessThan(10);
      expect(server.seen.eventsSent - sentBefore).toBeLessThan(150);
      break;
    }
    await eventually(() => expect(server.openReads.size).toBe(0));
  });

  it('gives up on a stalled server, leaves no call open, and recovers', async () => {
    const impatient = connect(server.url, { silenceMs: 300 });
    await impatient.identity();
    server.isStalled = true;
    const calls = [impatient.append('s', 0, newRecord()), impatient.readStream('s'), impatient.head()];
    await Promise.all(calls.map((call) => expect(call).rejects.toThrow(/no answer in 300 ms/)));
    await eventually(() => expect(server.openReads.size).toBe(0));
    server.isStalled = false;
    expect(await impatient.append('s', 0, newRecord())).toBe(await impatient.head());
  });

  it('survives a drop under many large appends, and never uses batch appends', async () => {
    const appends = Array.from({ length: 60 }, (_, n) =>
      log.append(`s${n}`, 0, newRecord({ attachment: randomBytes(200_000) })),
    );
    await Promise.race(appends);
    await server.dropConnections();
    expect(new Set(await Promise.all(appends)).size).toBe(60);
    expect(server.seen.batchAppends).toBe(0);
  });

  it('fails as unavailable while the server is away, and not afterwards', async () => {
    server.stop();
    await expect(log.append('s', 0, newRecord())).rejects.toThrow(Unavailable);
    await server.start();
    expect(await log.append('s', 0, newRecord())).toBe(await log.head());
  });

  it('ends a subscription when the database is replaced by another', async () => {
    const following = take(log, START, 1);
    await eventually(() => expect(server.subscriptions).toHaveLength(1));
    server.store = new StandInStore();
    await server.dropConnections();
    await expect(following).rejects.toThrow(/replaced by another/);
  });

  it('discovers the leader, and follows it when it moves', async () => {
    const other = await EventStoreStandIn.start({ store: server.store });
    other.leader = server;
    const clustered = connect(`kurrentdb+discover://127.0.0.1:${other.port}?tls=false`);
    await clustered.append('s', 0, newRecord());
    [server.leader, other.leader] = [other, undefined];
    await clustered.append('s', 1, newRecord());
    server.stop();
    expect(await clustered.readStream('s')).toHaveLength(2);
  });
});
