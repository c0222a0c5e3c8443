import fc from 'fast-check';
import { newStores, project, receive } from '../../../test/support/in-process';
import { upload, uuidOf } from '../../../test/support/uploads';
import { resultBlocks } from '../results/results.tables';
import { streamTestHistory } from '../shared/blocks/test-history';
import { selectionOf } from '../shared/runs/run-selection';
import { firstUuidOf, NEVER, PAGE_SIZE, pageWithRun } from '../shared/tests/first-run-format';

it('keeps the lowest uuid of each slot, in whatever order runs come', () => {
  const slots = [0, 1, 2, 255, 256, PAGE_SIZE - 2, PAGE_SIZE - 1];
  const run = fc.record({ uuid: fc.maxSafeNat(), has: fc.subarray(slots) });
  const property = fc.property(fc.array(run), (runs) => {
    let page: Uint8Array | undefined;
    for (const { uuid, has } of runs) {
      const present = new Uint8Array(PAGE_SIZE);
      for (const slot of has) present[slot] = 1;
      page = pageWithRun(page, present, uuid) ?? page;
      expect(pageWithRun(page, present, uuid)).toBeUndefined();
    }
    const lowest = (slot: number) => Math.min(...runs.filter(({ has }) => has.includes(slot)).map(({ uuid }) => uuid));
    expect(slots.map((slot) => firstUuidOf(page, slot))).toEqual(slots.map(lowest));
    expect(firstUuidOf(page, 100)).toBe(NEVER);
  });
  fc.assert(property, { seed: 3, numRuns: 50 });
});

it('reads no run from before a test began, and none of a configuration that never had it', async () => {
  const fullPage = Object.fromEntries(Array.from({ length: PAGE_SIZE }, (_, n) => [`early${n}`, {}]));
  const stores = await newStores();
  await receive(
    stores,
    upload({ at: 0, results: fullPage }),
    ...[1, 2, 3, 4, 6].map((at) => upload({ at, results: { old: {} }, configuration: { style: 'debug' } })),
    ...[1, 2, 3, 6].map((at) => upload({ at, results: { old: {}, ...(at === 6 && { young: {} }) } })),
    // It arrives late, and moves the beginning back.
    upload({ at: 4, results: { old: {}, young: {} } }),
  );
  const view = await project(stores);
  const read: number[] = [];
  const watched = Object.assign(Object.create(view.tables), {
    async *scan(table: typeof resultBlocks, range: object) {
      for await (const page of view.tables.scan(table, range)) {
        if (table === resultBlocks) read.push(...page.map(({ uuid }) => uuid));
        yield page;
      }
    },
  });

  const found = [];
  const selection = await selectionOf(view, {}, 100);
  const wanted = { suite: 'layout', test: 'young' };
  for await (const { pages } of streamTestHistory(watched, selection, wanted, (_, { uuid }) => uuid))
    for await (const page of pages) found.push(...page);

  expect(found).toEqual([uuidOf(4), uuidOf(6)]);
  expect(read).toEqual([uuidOf(6), uuidOf(4)]);
});
