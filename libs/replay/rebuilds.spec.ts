import { readRules } from '@libs/domain/classification/read-rules';
import { Journal } from '@libs/event-log/journal';
import type { ReadModel } from '@libs/read-models/read-model';
import { READ_MODELS } from '@libs/read-models/read-models';
import { Unavailable } from '@libs/support/errors';
import { eventually } from '../../test/support/eventually';
import { dump, newStores, project, receive } from '../../test/support/in-process';
import { numberedRun, STRICTER_RULES } from '../../test/support/traffic';
import { Rebuilds } from './rebuilds';
import type { Stores } from './stores';

const rules = readRules(STRICTER_RULES);

async function withRebuildAsked(models = READ_MODELS) {
  const stores = await newStores();
  await receive(stores, ...[1, 2, 3].map(numberedRun));
  const before = await project(stores, models);
  const rebuilds = new Rebuilds(new Journal(stores.log), stores.readStore);
  const { id } = await rebuilds.start({ kind: 'rebuild', rules });
  const ended = () => eventually(async () => expect((await rebuilds.statusOf(id)).state).toMatch(/done|failed/));
  return { stores, before, ended, status: () => rebuilds.statusOf(id) };
}

it('does not swap a rebuild that sets aside an event which the live generation has', async () => {
  let isPicky = false;
  const onEvent = () => {
    if (isPicky) throw new Error('not this time');
  };
  const models = [...READ_MODELS, { name: 'picky', version: 1, tables: [], onEvent }];
  const { stores, before, ended, status } = await withRebuildAsked(models);
  isPicky = true;
  expect((await project(stores, models, ended)).generationId).toBe(before.generationId);
  expect(await status()).toMatchObject({ state: 'failed', error: expect.stringContaining('set aside: not this time') });
});

it('does not swap a rebuild that sets more aside than the live generation', async () => {
  const picky: ReadModel = {
    name: 'picky',
    version: 1,
    tables: [],
    onRun({ details }, { classifier }) {
      if (details.n === 2 && classifier.unknownWords('MISSING').length === 0) throw new Error('not under these rules');
    },
  };
  const models = [...READ_MODELS, picky];
  const { stores, before, ended, status } = await withRebuildAsked(models);
  expect((await project(stores, models, ended)).generationId).toBe(before.generationId);
  expect(await status()).toMatchObject({
    state: 'failed',
    error: expect.stringMatching(/set aside 1 .*not under these rules/),
  });
  expect(await stores.log.readStream('rules')).toEqual([]);
});

/** Fails the nth write to the manifest or the log, either before or after it takes effect. */
function failingAt(stores: Stores, nth: number, isAfter: boolean) {
  const state = { writes: 0 };
  const failing = (target: any, method: string) =>
    Object.assign(Object.create(target), {
      async [method](...args: unknown[]) {
        const fails = args[0] !== 'job-progress' && ++state.writes === nth;
        const result = fails && !isAfter ? undefined : await target[method](...args);
        if (fails) throw new Unavailable('It broke off');
        return result;
      },
    });
  return { state, stores: { log: failing(stores.log, 'append'), readStore: failing(stores.readStore, 'swapControl') } };
}

it.each(
  [1, 2, 3, 4].flatMap(
    (nth) =>
      [
        [nth, false],
        [nth, true],
      ] as const,
  ),
)('swaps once when write %i of a rebuild breaks off (having taken effect: %s)', async (nth, isAfter) => {
  const { stores, ended, status } = await withRebuildAsked();
  const faulty = failingAt(stores, nth, isAfter);
  const { summaries } = await dump(await project(faulty.stores, READ_MODELS, ended));
  expect(faulty.state.writes).toBeGreaterThanOrEqual(nth);
  expect(await status()).toMatchObject({ state: 'done' });
  expect(summaries.map(({ stats }: any) => stats.tests_failed)).toEqual([3, 3, 3]);
  expect(await stores.log.readStream('rules')).toHaveLength(1);
});
