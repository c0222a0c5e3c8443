import fc from 'fast-check';
import { type Change, CheckpointMoved, type Generation, NO_CHECKPOINT, readAll, type ReadStore } from './read-store';
import type { Table } from './table';

export interface Thing {
  group: string;
  name: string;
  rank: number;
}

export const things: Table<Thing, { bytes: Uint8Array; json: object }> = {
  name: 'things',
  key: { group: 'text', name: 'text', rank: 'integer' },
  value: { bytes: 'bytes', json: 'json' },
};

export const thing = (name: string, rank = 0, json: object = {}) => ({
  group: 'g',
  name,
  rank,
  bytes: Buffer.from([1]),
  json,
});
export const put = (row: object): Change => ({ table: things, row: { ...row }, isDelete: false });
export const remove = (row: object): Change => ({ table: things, row: { ...row }, isDelete: true });
export const at = (step: number) => ({ position: String(step).padStart(4, '0'), stream: 's', recordId: `id-${step}` });

export const ONE = '000000000001';
const TWO = '000000000002';

/** What every adapter owes. `newStore` makes an empty store. */
export function readStoreContract(newStore: () => Promise<ReadStore>) {
  let store: ReadStore;
  let generation: Generation;
  beforeEach(async () => {
    store = await newStore();
    await store.createGeneration(ONE, [things]);
    generation = (await store.openGeneration(ONE))!;
  });
  afterEach(() => store.close());

  const names = async (range = {}) => (await readAll(generation, things, range)).map(({ name }) => name);

  it('gives rows back whole, whatever text they hold', async () => {
    const json = JSON.parse('{"__proto__":{"a.b":1},"$set":["\\u0000","\\ud800",null,1.5]}');
    const row = { group: '$g', name: 'nul\0.', rank: 2 ** 53 - 1, bytes: Buffer.from([0, 255]), json };
    const empty = { ...thing(''), bytes: Buffer.alloc(0) };
    await generation.commit([put(row), put(empty)], NO_CHECKPOINT, at(1));
    expect(await generation.getMany(things, [row, thing('absent'), empty, row])).toEqual([row, undefined, empty, row]);
    expect(await generation.getMany(things, [])).toEqual([]);
    expect(await generation.checkpoint()).toEqual(at(1));
  });

  it('applies the changes to one key in order', async () => {
    const [a, b] = [thing('a'), thing('b')];
    await generation.commit([put(a), remove(a), remove(b), put(b), put({ ...b, json: [2] })], NO_CHECKPOINT, at(1));
    expect(await readAll(generation, things)).toEqual([{ ...b, json: [2] }]);
    await generation.commit([remove(b), put(a)], at(1), at(2));
    expect(await generation.getMany(things, [a, b])).toEqual([a, undefined]);
  });

  it('scans any range in code-point order, in both directions', async () => {
    const text = fc
      .array(fc.constantFrom(...'aZ/\0é\ud7ff\ue000ﬁ😀\u{10ffff}'), { maxLength: 2 })
      .map((parts) => parts.join(''));
    const compare = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));
    const rows = [...new Set(fc.sample(text, { seed: 7, numRuns: 400 }))]
      .sort(compare)
      .flatMap((name) => [-1, 2, 10].map((rank) => thing(name, rank)));
    const strangers = ['f', 'h'].map((group) => ({ ...thing('a'), group }));
    await generation.commit([...rows.toReversed(), ...strangers].map(put), NO_CHECKPOINT, at(1));

    const bounds = fc.oneof(fc.record({ min: text, max: text }, { requiredKeys: [] }), fc.record({ startsWith: text }));
    const paging = fc.record(
      { descending: fc.boolean(), limit: fc.nat(40), expectedRows: fc.integer({ min: 1, max: 5 }) },
      { requiredKeys: [] },
    );
    const property = fc.asyncProperty(bounds, paging, async (bound: any, { descending, limit, expectedRows }) => {
      const inRange = rows.filter(
        ({ name }) =>
          name.startsWith(bound.startsWith ?? '') &&
          compare(name, bound.min ?? '') >= 0 &&
          compare(name, bound.max ?? name) <= 0,
      );
      const found = await readAll(generation, things, {
        where: { group: 'g' },
        ...bound,
        descending,
        limit,
        expectedRows,
      });
      expect(found).toEqual((descending ? inRange.reverse() : inRange).slice(0, limit));
    });
    await fc.assert(property, { seed: 8, numRuns: 200 });
    expect(await readAll(generation, things, { where: { group: 'g', name: 'a' }, min: 2, max: 9 })).toEqual([
      thing('a', 2),
    ]);
  });

  it('scans more rows than fit in a page', async () => {
    await generation.commit(
      Array.from({ length: 2500 }, (_, rank) => put(thing('a', rank))),
      NO_CHECKPOINT,
      at(1),
    );
    const ranks = (await readAll(generation, things, { descending: true })).map(({ rank }) => rank);
    expect(ranks).toEqual(Array.from({ length: 2500 }, (_, index) => 2499 - index));
  });

  it('lets a writer that has fallen behind neither overwrite, delete nor bring back a row', async () => {
    await generation.commit([put(thing('kept', 0, [1])), put(thing('gone'))], NO_CHECKPOINT, at(1));
    await generation.commit([put(thing('kept', 0, [2])), remove(thing('gone')), put(thing('new'))], at(1), at(2));
    const stale = [put(thing('kept', 0, [1])), put(thing('gone')), remove(thing('new'))];
    await expect(generation.commit(stale, NO_CHECKPOINT, at(1))).rejects.toThrow(CheckpointMoved);
    expect(await readAll(generation, things)).toEqual([thing('kept', 0, [2]), thing('new')]);
    expect(await generation.checkpoint()).toEqual(at(2));
  });

  it('takes the same changes again, after a commit that stored only some of them', async () => {
    const changes = [put(thing('a')), put(thing('b', 0, [1])), remove(thing('a')), put(thing('b', 0, [2]))];
    await generation.commit(changes.slice(0, 2), NO_CHECKPOINT, NO_CHECKPOINT);
    await generation.commit(changes, NO_CHECKPOINT, at(1));
    await generation.commit(changes, at(1), at(1));
    expect(await readAll(generation, things)).toEqual([thing('b', 0, [2])]);
  });

  it('keeps generations apart, and drops one', async () => {
    await store.createGeneration(TWO, [things]);
    await (await store.openGeneration(TWO))!.commit([put(thing('a'))], NO_CHECKPOINT, at(1));
    expect(await names()).toEqual([]);
    expect((await store.listGenerations()).sort()).toEqual([ONE, TWO]);
    await store.dropGeneration(TWO);
    expect(await store.listGenerations()).toEqual([ONE]);
    expect(await store.openGeneration(TWO)).toBeUndefined();
  });

  it('swaps a control record only from the version last seen', async () => {
    expect(await store.readControl('c')).toBeUndefined();
    const swaps = [];
    for (const version of [1, 0, 0, 1, 1]) swaps.push(await store.swapControl('c', version, { $from: version }));
    expect(swaps).toEqual([false, true, false, true, false]);
    expect(await store.readControl('c')).toEqual({ version: 2, value: { $from: 1 } });
  });
}
