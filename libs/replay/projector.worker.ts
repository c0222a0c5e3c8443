import { parentPort, workerData } from 'node:worker_threads';
import { READ_MODELS } from '@libs/read-models/read-models';
import { messageOf, Unusable } from '@libs/support/errors';
import { type MemoryOrders, type ProgressNews, watchMemory } from './out-of-memory';
import type { Offer } from './parsed-upload-channel';
import { ProjectionRunner } from './projection-runner';
import type { RunnerNews } from './runner-context';
import { closeStores, openStores, type StoreSettings } from './stores';

export interface WorkerOrders {
  settings: StoreSettings;
  memory: MemoryOrders;
}

export type WorkerNews = RunnerNews | ProgressNews | { kind: 'unusable'; message: string };

const port = parentPort!;
const tell = (news: WorkerNews): void => port.postMessage(news);

async function main(): Promise<void> {
  const { settings, memory } = workerData as WorkerOrders;
  const stop = new AbortController();
  const stores = await openStores(settings);
  const runner = new ProjectionRunner(stores, READ_MODELS, tell, watchMemory(memory, tell));
  port.on('message', (message: Offer | 'stop') =>
    message === 'stop' ? stop.abort() : runner.uploads.offer(message.bodyDigest, message.testResults),
  );
  try {
    await runner.run(stop.signal);
  } finally {
    await closeStores(stores);
  }
}

void main()
  .catch((error: unknown) => tell({ kind: error instanceof Unusable ? 'unusable' : 'warn', message: messageOf(error) }))
  .finally(() => process.exit());
