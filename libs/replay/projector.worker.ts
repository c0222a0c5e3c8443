import { parentPort, workerData } from 'node:worker_threads';
import { messageOf, Unusable } from '@libs/domain/errors';
import { READ_MODELS } from '@libs/read-models/read-models';
import { ProjectionRunner } from './projection-runner';
import type { RunnerNews } from './runner-context';
import { closeStores, openStores, type StoreSettings } from './stores';

export type WorkerNews = RunnerNews | { kind: 'unusable'; message: string };

const port = parentPort!;
const tell = (news: WorkerNews): void => port.postMessage(news);

/** Any message from the parent means "stop". */
async function main(): Promise<void> {
  const stop = new AbortController();
  port.once('message', () => stop.abort());
  const stores = await openStores(workerData as StoreSettings);
  try {
    await new ProjectionRunner(stores, READ_MODELS, tell).run(stop.signal);
  } finally {
    await closeStores(stores);
  }
}

void main()
  .catch((error: unknown) => tell({ kind: error instanceof Unusable ? 'unusable' : 'warn', message: messageOf(error) }))
  .finally(() => process.exit());
