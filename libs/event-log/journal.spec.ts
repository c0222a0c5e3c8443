import { randomBytes } from 'node:crypto';
import type { TimestampAssigned } from '@libs/domain/events';
import { connect } from '../../test/support/quick-log';
import { EventStoreStandIn } from '../../test/support/servers/stand-in';
import { LogUnreachable } from './event-log';
import { eventsOfType, Journal } from './journal';

let server: EventStoreStandIn;
let journal: Journal;
beforeEach(async () => {
  server = await EventStoreStandIn.start();
  journal = new Journal(connect(server.url, { retryDelaysMs: [] }));
  await assign('warm-up', 0);
});

/** Adds the event unless the stream has it. */
function assign(stream: string, timestamp: number, attachment?: Buffer) {
  return journal.decide<TimestampAssigned>(
    stream,
    (history) =>
      eventsOfType(history, 'TimestampAssigned').find(({ data }) => data.timestamp === timestamp) ?? {
        type: 'TimestampAssigned',
        data: { timestamp },
      },
    attachment,
  );
}

const shown = async (stream: string) =>
  eventsOfType(await journal.read(stream), 'TimestampAssigned').map(({ revision, data }) => [revision, data.timestamp]);

describe('decisions that come together', () => {
  it('append once, so that the server has no repeat to drop', async () => {
    server.indexDelayMs = 100;
    const before = server.seen.appends;
    const events = await Promise.all(Array.from({ length: 18 }, () => assign('commit', 1)));
    expect(new Set(events.map(({ position }) => position)).size).toBe(1);
    expect(server.seen).toMatchObject({ appends: before + 1, droppedRepeats: 0 });
  });

  it('take turns on the parts that they share', async () => {
    server.indexDelayMs = 100;
    const body = randomBytes(900_000);
    await Promise.all(['a', 'b'].map((stream) => assign(stream, 1, body)));
    expect(server.seen.droppedRepeats).toBe(0);
  });

  it("wait for another process's event to be indexed, and do not hammer the server", async () => {
    server.indexDelayMs = 300;
    const other = new Journal(journal.log);
    const before = server.seen.appends;
    await Promise.all([
      assign('s', 1),
      other.decide('s', () => ({ type: 'TimestampAssigned', data: { timestamp: 2 } })),
    ]);
    expect((await shown('s')).map(([revision]) => revision)).toEqual([0, 1]);
    expect(server.seen.appends - before).toBeLessThan(13);
  });

  it("share an outage, but not one another's errors", async () => {
    await journal.refuseWhileRestoring();
    const wrong = journal.decide('s', () => {
      throw new Error('Wrong');
    });
    await Promise.all([expect(wrong).rejects.toThrow('Wrong'), assign('s', 1)]);
    server.isElecting = true;
    const reads = jest.spyOn(journal.log, 'readStream');
    await Promise.all([2, 3, 4].map((n) => expect(assign('s', n)).rejects.toThrow(LogUnreachable)));
    expect(reads).toHaveBeenCalledTimes(1);
  });
});

const expire = (stream: string) => {
  server.store.setMetadata(stream, { $maxAge: 60 });
  server.store.skippedMs += 61_000;
};

describe.each<[string, (stream: string) => unknown]>([
  ['deleted', (stream) => server.store.delete(stream)],
  ['deleted and scavenged', (stream) => [server.store.delete(stream), server.store.scavenge()]],
  ['expired', expire],
  ['truncated', (stream) => server.store.setMetadata(stream, { $tb: 2 })],
])('a stream that was %s', (_, remove) => {
  it('takes its old events again, at the next revisions', async () => {
    for (const n of [1, 2]) await assign('s', n);
    remove('resultsdb.s');
    expect(await shown('s')).toEqual([]);
    for (const n of [1, 2, 2]) await assign('s', n);
    expect(await shown('s')).toEqual([
      [2, 1],
      [3, 2],
    ]);
  });

  it('takes its parts again', async () => {
    const body = randomBytes(900_000);
    await assign('a', 1, body);
    remove(server.store.all.find(({ stream }) => stream.startsWith('resultsdb.parts-'))!.stream);
    await assign('b', 1, body);
    expect(body.equals(await (await journal.read('b'))[0]!.loadAttachment())).toBe(true);
  });
});

it('stores an event once in a deleted stream when the answer is lost', async () => {
  journal = new Journal(connect(server.url));
  await assign('s', 1);
  server.store.delete('resultsdb.s');
  server.answersToLose = 1;
  await journal.decide('s', () => ({ type: 'TimestampAssigned', data: { timestamp: 2 } }));
  expect(await shown('s')).toEqual([[1, 2]]);
});

it('reads a tombstoned stream as empty, and says why it takes nothing more', async () => {
  const { position } = await assign('s', 1);
  server.store.tombstone('resultsdb.s');
  expect([await shown('s'), await journal.log.head()]).toEqual([[], position]);
  await expect(assign('s', 1)).rejects.toThrow(/resultsdb\.s has been tombstoned/);
});
