import { projectionsVersion, READ_MODELS } from '@libs/read-models/read-models';
import { eventually } from '../../test/support/eventually';
import { newStores, project, receive } from '../../test/support/in-process';
import { upload } from '../../test/support/uploads';
import { Freshness, type FreshnessTiming } from './freshness';
import { LiveViews } from './live-views';
import { recordProjectorError } from './projector-error';

/** The read models lack an upload, and nothing projects. */
async function behind(timing: Partial<FreshnessTiming>) {
  const stores = await newStores();
  await project(stores);
  await receive(stores, upload());
  const views = new LiveViews(stores, projectionsVersion(READ_MODELS));
  const freshness = new Freshness(views, stores.readStore, {
    graceMs: 20,
    catchUpMs: 50,
    standstillMs: 60_000,
    ...timing,
  });
  return { stores, freshness, head: await stores.log.head() };
}

it('lets a verdict wait for a projector that is at work', async () => {
  const { stores, freshness, head } = await behind({ catchUpMs: 30_000 });
  const [stale] = await Promise.all([freshness.catchUp(head), project(stores)]);
  expect(stale).toBeUndefined();
});

it('doubts a verdict when no projector comes, before that counts as a stall', async () => {
  const { freshness, head } = await behind({});
  expect(await freshness.catchUp(head)).toMatch(/lack what was uploaded last.*none is running/);
  expect(await freshness.stall(head)).toBeUndefined();
});

it('finds a stall that nobody has reported', async () => {
  const { freshness, head } = await behind({ standstillMs: 50 });
  await eventually(async () => expect(await freshness.stall(head)).toMatchObject({ hasFailed: false }));
});

it("gives the projector's failure until the read models have caught up", async () => {
  const { stores, freshness, head } = await behind({});
  await recordProjectorError(stores.readStore, 'It broke');
  expect(await freshness.stall(head)).toEqual({ message: expect.stringContaining('It broke'), hasFailed: true });
  await project(stores);
  expect(await freshness.stall(head)).toBeUndefined();
});
