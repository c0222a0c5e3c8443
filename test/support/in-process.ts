import { prepareUpload } from '@libs/commands/receive-upload/prepare-upload';
import { ReceiveUpload, ReceiveUploadHandler } from '@libs/commands/receive-upload/receive-upload.handler';
import { CommitDirectory } from '@libs/commands/register-commit/commit-directory';
import { Journal } from '@libs/event-log/journal';
import type { ReadModel } from '@libs/read-models/read-model';
import { projectionsVersion, READ_MODELS } from '@libs/read-models/read-models';
import { readAll } from '@libs/read-store/read-store';
import { LiveViews } from '@libs/replay/live-views';
import { ProjectionRunner } from '@libs/replay/projection-runner';
import { closeStores, openStores, type Stores, type StoreSettings } from '@libs/replay/stores';
import { atEnd, storeFolder } from './cleanup';
import { T0 } from './uploads';

// For tests that need other projections than the product's, or a fault at an exact place.

class NoDirectory extends CommitDirectory {
  relativesOf() {
    return Promise.resolve({ parents: [], children: [] });
  }

  placesOf() {
    return Promise.resolve(undefined);
  }

  runsAt() {
    return Promise.resolve([]);
  }

  catchUp() {
    return Promise.resolve(true);
  }

  lookUp() {
    return Promise.reject(new Error('Commits must be complete here'));
  }
}

export async function newStores(settings: Partial<StoreSettings> = {}) {
  const stores = await openStores({ dataFolder: storeFolder(), ...settings });
  atEnd(() => closeStores(stores));
  return stores;
}

export async function receive({ log }: Stores, ...uploads: object[]) {
  const handler = new ReceiveUploadHandler(new Journal(log), new NoDirectory());
  for (const upload of uploads) {
    const prepared = prepareUpload(Buffer.from(JSON.stringify(upload)));
    await handler.execute(new ReceiveUpload(prepared, T0));
  }
}

/** Runs the projections until `meanwhile` has ended and they are at the head of the log, and returns a view of the result. */
export async function project(stores: Stores, models: readonly ReadModel[] = READ_MODELS, meanwhile = async () => {}) {
  const views = new LiveViews(stores, projectionsVersion(models));
  const stop = new AbortController();
  const running = new ProjectionRunner(stores, models, (news) => news.kind === 'moved' && views.moved.next(news)).run(
    stop.signal,
  );
  try {
    await meanwhile();
    expect(await views.reach(await stores.log.head(), 50_000)).toBe(true);
  } finally {
    stop.abort();
    await running;
  }
  return views.current();
}

/** Every row of every table. */
export async function dump({ tables }: Awaited<ReturnType<typeof project>>, models = READ_MODELS) {
  const all = models.flatMap((model) => model.tables).map(async (table) => [table.name, await readAll(tables, table)]);
  return Object.fromEntries(await Promise.all(all));
}
