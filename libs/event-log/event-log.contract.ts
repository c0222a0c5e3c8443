import { randomBytes, randomUUID } from 'node:crypto';
import { type EventLog, type LogRecord, MAX_APPEND_BYTES, type NewRecord, RevisionConflict, START } from './event-log';
import { loadParts, storeParts } from './parts';

export const newRecord = (overrides: Partial<NewRecord> = {}): NewRecord => ({
  id: randomUUID(),
  type: 'Noted',
  schemaVersion: 1,
  data: '{"text":"é😀"}',
  ...overrides,
});

export async function take(log: EventLog, after: string, count: number) {
  const records: LogRecord[] = [];
  for await (const page of log.subscribe(after, AbortSignal.timeout(30_000))) {
    if (records.push(...page) >= count) break;
  }
  return records;
}

/** What every adapter owes. `newLog` makes an empty log, and returns the way to connect to it. */
export function eventLogContract(newLog: () => Promise<() => Promise<EventLog>>) {
  let connect: () => Promise<EventLog>;
  let log: EventLog;
  beforeEach(async () => (log = await (connect = await newLog())()));
  afterEach(() => log.close());

  it('starts empty', async () => {
    expect(await log.head()).toBe(START);
    expect(await log.readStream('s')).toEqual([]);
  });

  it('gives a stream back as it was appended, from another connection too', async () => {
    const records = [newRecord({ schemaVersion: 2 }), newRecord({ attachment: randomBytes(1000) })];
    const positions = [await log.append('s', 0, records[0]!), await log.append('s', 1, records[1]!)];
    await log.close();
    log = await connect();
    expect(await log.readStream('s')).toEqual(
      records.map((record, revision) => ({ ...record, stream: 's', revision, position: positions[revision] })),
    );
    expect(await log.head()).toBe(positions[1]);
  });

  it('keeps one identity, which no other log has', async () => {
    const [same, other] = [await connect(), await (await newLog())()];
    const [own, ...others] = await Promise.all([log, same, other].map((each) => each.identity()));
    expect(others.map((identity) => identity === own)).toEqual([true, false]);
    await Promise.all([same.close(), other.close()]);
  });

  it('refuses any revision but the next', async () => {
    await expect(log.append('s', 1, newRecord())).rejects.toThrow(RevisionConflict);
    await log.append('s', 0, newRecord());
    await expect(log.append('s', 0, newRecord())).rejects.toThrow(RevisionConflict);
    await expect(log.append('s', 2, newRecord())).rejects.toThrow(RevisionConflict);
    expect(await log.readStream('s')).toHaveLength(1);
  });

  it('lets exactly one of several racing appends win', async () => {
    const results = await Promise.allSettled(Array.from({ length: 10 }, () => log.append('s', 0, newRecord())));
    expect(results.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
  });

  it('answers a repeated append with the first position, and adds nothing', async () => {
    const record = newRecord();
    const position = await log.append('s', 0, record);
    await log.append('s', 1, newRecord());
    expect(await log.append('s', 0, record)).toBe(position);
    expect(await log.readStream('s')).toHaveLength(2);
  });

  it('refuses an append over the limit, and takes the same bytes in parts', async () => {
    const bytes = randomBytes(3 * MAX_APPEND_BYTES);
    await expect(log.append('s', 0, newRecord({ attachment: bytes }))).rejects.toThrow(/passes the limit/);
    const digest = await storeParts(log, bytes);
    const head = await log.head();
    await storeParts(log, bytes);
    expect(await log.head()).toBe(head);
    expect((await loadParts(log, digest)).equals(bytes)).toBe(true);
  });

  it('delivers all streams in one order: the past after a position, then what comes', async () => {
    const first = await log.append('a', 0, newRecord());
    const positions = [await log.append('b', 0, newRecord())];
    const delivered = take(log, first, 601);
    for (let round = 0; round < 6; round++) {
      positions.push(
        ...(await Promise.all(Array.from({ length: 100 }, (_, n) => log.append(`c${n}`, round, newRecord())))),
      );
    }
    expect((await delivered).map(({ position }) => position)).toEqual(positions.sort());
    expect((await take(log, START, 602)).map(({ position }) => position)).toEqual([first, ...positions]);
  });

  it('measures how far it has grown', async () => {
    const attachment = randomBytes(100_000);
    const [first, second] = [
      await log.append('s', 0, newRecord({ attachment })),
      await log.append('s', 1, newRecord()),
    ];
    expect(log.distance(first, second)).toBeGreaterThan(0);
    expect(log.distance(START, second)).toBe(log.distance(START, first) + log.distance(first, second));
    expect(await log.sizeInBytes()).toBeGreaterThan(100_000);
  });

  it('ends a waiting subscription when it is aborted', async () => {
    const pages = [];
    for await (const page of log.subscribe(START, AbortSignal.timeout(100))) pages.push(page);
    expect(pages).toEqual([]);
  });
}
