import type { ReadModel } from '@libs/read-models/read-model';
import { projectionsVersion, READ_MODELS } from '@libs/read-models/read-models';
import { Unavailable } from '@libs/support/errors';
import { dump, newStores, project, receive } from '../../test/support/in-process';
import { upload, uuidOf } from '../../test/support/uploads';
import { LiveViews } from './live-views';
import { currentProjectorError } from './projector-error';

const plus = (onRun: ReadModel['onRun']) => [...READ_MODELS, { name: 'extra', version: 1, tables: [], onRun }];
const runs = [1, 2, 3].map((at) => upload({ at, results: { [`test-${at}`]: { actual: 'FAIL' } } }));

it('sets an upload aside whole when a projection throws, and goes on', async () => {
  const stores = await newStores();
  await receive(stores, ...runs);
  const picky = plus(({ keys }) => {
    if (keys[0]!.uuid === uuidOf(2)) throw new Error('cannot stand it');
  });
  const tables = await dump(await project(stores, picky));
  for (const name of ['summaries', 'result_blocks', 'failures', 'ci_urls']) {
    expect(tables[name].map((row: any) => row.uuid)).toEqual([uuidOf(1), uuidOf(3)]);
  }
  expect(tables.test_name_pages).toMatchObject([{ names: ['test-1', 'test-3'] }]);
  expect(tables.processing.map((row: any) => row.processing['test-results'])).toContainEqual({
    status: 'error',
    description: 'The upload was set aside: cannot stand it',
  });
});

it('retries through an outage rather than set the upload aside', async () => {
  const stores = await newStores();
  await receive(stores, ...runs);
  const expected = await dump(await project(stores));
  let calls = 0;
  const flaky = plus(() => {
    if (++calls === 2) throw new Unavailable('away');
  });
  expect(await dump(await project(stores, flaky))).toEqual(expected);
  expect(calls).toBeGreaterThan(runs.length);
  expect(await currentProjectorError(stores.readStore)).toContain('away');
});

it('serves no generation that other projection code made, and builds a new one', async () => {
  const stores = await newStores();
  await receive(stores, ...runs);
  const before = await project(stores);
  const changed = READ_MODELS.map((model) =>
    model.name === 'failures' ? { ...model, version: model.version + 1 } : model,
  );
  await expect(new LiveViews(stores, projectionsVersion(changed)).current()).rejects.toThrow(/another version/);
  const after = await project(stores, changed);
  expect(after.generationId).not.toBe(before.generationId);
  expect((await dump(after)).summaries).toHaveLength(3);
});

it('refuses reads until the read models reach what the log held at the start', async () => {
  const stores = await newStores();
  await project(stores);
  await receive(stores, ...runs);
  const views = new LiveViews(stores, projectionsVersion(READ_MODELS));
  views.holdUntilCaughtUp();
  await expect(views.current()).rejects.toThrow(Unavailable);
  await project(stores);
  expect((await dump(await views.current())).summaries).toHaveLength(3);
});
