import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type EventStoreDBClient,
  jsonEvent,
  NO_STREAM,
  type Position,
  type ResolvedEvent,
  StreamDeletedError,
  streamNameFilter,
  StreamNotFoundError,
  WrongExpectedVersionError,
} from '@eventstore/db-client';
import { OperationsClient } from '@eventstore/db-client/generated/operations_grpc_pb';
import { type ScavengeResp, StartScavengeReq } from '@eventstore/db-client/generated/operations_pb';
import { newClient } from '@libs/event-log/eventstoredb/new-client';
import { readAllBackwards } from '@libs/event-log/eventstoredb/raw-calls';
import { atEnd } from '../cleanup';
import { eventually } from '../eventually';
import { describeWithEventStore, newRealLog } from '../shapes';
import { EventStoreStandIn } from './stand-in';

const event = (type: string) => jsonEvent({ type, data: { text: type } });

async function eventsOf(reading: AsyncIterable<ResolvedEvent>) {
  const events = [];
  for await (const resolved of reading) events.push(resolved.event!);
  return events;
}

function clientOf(url: string) {
  const client = newClient(url);
  atEnd(() => client.dispose());
  return client;
}

/** The same tests run on the stand-in and on a real server, so that the two cannot drift apart unseen. */
function serverRules(start: () => Promise<{ url: string; passSeconds: (seconds: number) => unknown }>) {
  let client: EventStoreDBClient;
  let passSeconds: (seconds: number) => unknown;
  let stream: string;
  let first: ReturnType<typeof event>;
  let origin: Position;
  beforeAll(async () => {
    const server = await start();
    [client, passSeconds] = [clientOf(server.url), server.passSeconds];
  });
  beforeEach(async () => {
    [stream, first] = [`rules_${randomUUID()}`, event('A')];
    origin = (await client.appendToStream(`before_${stream}`, event('Origin'))).position!;
    await client.appendToStream(stream, [first, event('B')], { expectedRevision: NO_STREAM });
  });

  const shown = async () =>
    (await eventsOf(client.readStream(stream))).map(({ revision, type }) => `${revision} ${type}`);
  const inAll = async () =>
    (await eventsOf(client.readAll({ fromPosition: origin }))).filter(({ streamId }) => streamId === stream);
  const typesInAll = async () => (await inAll()).map(({ type }) => type);
  const appendAsNew = (one = event('C')) => client.appendToStream(stream, one, { expectedRevision: NO_STREAM });

  async function scavenge() {
    const request = new StartScavengeReq().setOptions(new StartScavengeReq.Options().setThreadCount(1));
    const started = await client['execute'](
      OperationsClient,
      'scavenge',
      (operations) =>
        new Promise<ScavengeResp>((done, fail) =>
          operations.startScavenge(request, ...client['callArguments']({}), (error, answer) =>
            error ? fail(error) : done(answer),
          ),
        ),
    );
    await eventually(async () => {
      const events = await eventsOf(client.readStream(`$scavenges-${started.getScavengeId()}`));
      expect(events.map(({ type }) => type)).toContain('$scavengeCompleted');
    });
  }

  it('hides a deleted stream, but keeps it in $all, and its last event whole after a scavenge', async () => {
    const before = await inAll();
    await client.deleteStream(stream);
    await expect(shown()).rejects.toThrow(StreamNotFoundError);
    expect(await inAll()).toEqual(before);
    const filter = streamNameFilter({ prefixes: [stream] });
    const subscription = client.subscribeToAll({ fromPosition: origin, filter });
    for await (const resolved of subscription) {
      expect(resolved.event).toEqual(before[0]);
      break;
    }
    await subscription.unsubscribe();
    await scavenge();
    expect(await inAll()).toEqual([before[1]]);
  });

  it('shows an expired stream as empty, keeps its last event, and does not take it for no stream', async () => {
    await client.setStreamMetadata(stream, { maxAge: 1 });
    await passSeconds(2);
    expect([await shown(), await typesInAll()]).toEqual([[], ['A', 'B']]);
    await scavenge();
    expect(await typesInAll()).toEqual(['B']);
    await expect(appendAsNew()).rejects.toMatchObject({ actualVersion: 1n });
  });

  it.each<[string, () => Promise<unknown>]>([
    ['deleteStream', () => client.deleteStream(stream)],
    ['truncateBefore', () => client.setStreamMetadata(stream, { truncateBefore: 2 })],
  ])('keeps only a closing event after %s and a scavenge', async (_, remove) => {
    await client.appendToStream(stream, event('Closed'), { expectedRevision: 1n });
    await remove();
    expect(await typesInAll()).toEqual(['A', 'B', 'Closed']);
    await scavenge();
    expect(await typesInAll()).toEqual(['Closed']);
  });

  it('refuses a tombstoned stream for good, and keeps only the tombstone, which has no metadata', async () => {
    await client.tombstoneStream(stream);
    expect(await typesInAll()).toEqual(['A', 'B', '$streamDeleted']);
    await scavenge();
    expect(await inAll()).toMatchObject([{ type: '$streamDeleted', metadata: undefined }]);
    await expect(shown()).rejects.toThrow(StreamDeletedError);
    await expect(appendAsNew()).rejects.toThrow(StreamDeletedError);
  });

  it('takes a deleted stream for no stream, and goes on at the next revision', async () => {
    await expect(appendAsNew()).rejects.toThrow(WrongExpectedVersionError);
    await client.deleteStream(stream);
    expect(await appendAsNew()).toMatchObject({ nextExpectedRevision: 2n });
    await eventually(async () => expect(await shown()).toEqual(['2 C']));
    await scavenge();
    expect(await typesInAll()).toEqual(['C']);
  });

  it('takes the id of a deleted event for a repeat, and stores nothing', async () => {
    await client.deleteStream(stream);
    expect(await appendAsNew(first)).toEqual({ success: true, nextExpectedRevision: 0n, position: undefined });
    await expect(shown()).rejects.toThrow(StreamNotFoundError);
  });

  it('filters a read of $all', async () => {
    await client.appendToStream(`after_${stream}`, event('Other'));
    const reading = readAllBackwards(client, 'end', [stream]);
    expect(await eventsOf(reading)).toMatchObject([{ streamId: stream, type: 'B' }]);
  });
}

describe('the stand-in', () => {
  serverRules(async () => {
    const { url, store } = await EventStoreStandIn.start();
    return { url, passSeconds: (seconds) => (store.skippedMs += 1000 * seconds) };
  });
});

describeWithEventStore('EventStoreDB', () => {
  serverRules(() => Promise.resolve({ url: newRealLog().url, passSeconds: (seconds) => sleep(1000 * seconds) }));
});

it('drops a live subscriber that is more than 32 events behind, as 23.10 does', async () => {
  const client = clientOf((await EventStoreStandIn.start()).url);
  const burst = (count: number) =>
    client.appendToStream(
      's',
      Array.from({ length: count }, () => event('A')),
    );
  const subscription = client.subscribeToAll({ filter: streamNameFilter({ prefixes: ['s'] }) });
  let received = 0;
  await once(
    subscription.on('data', () => received++),
    'caughtUp',
  );
  const dropped = once(subscription, 'error');
  await burst(32);
  await eventually(() => expect(received).toBe(32));
  await burst(33);
  expect((await dropped)[0].message).toMatch(/ABORTED.*too slow/);
});
