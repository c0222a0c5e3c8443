import { parentPort, workerData } from 'node:worker_threads';
import { messageOf, Unusable } from '@libs/domain/errors';
import { DecodedUploads } from '@libs/read-models/decoded-uploads';
import { READ_MODELS } from '@libs/read-models/read-models';
import type { Offer } from './hand-over';
import { type ProgressNews, watchUploads } from './memory-suspects';
import { ProjectionRunner } from './projection-runner';
import type { RunnerNews } from './runner-context';
import { closeStores, openStores, type StoreSettings } from './stores';

export interface WorkerOrders {
  settings: StoreSettings;
  /** The events whose uploads are to be set aside. */
  tooLarge: string[];
  isShortOfMemory: boolean;
}

export type WorkerNews = RunnerNews | ProgressNews | { kind: 'unusable'; message: string };

const port = parentPort!;
const tell = (news: WorkerNews): void => port.postMessage(news);

async function main(): Promise<void> {
  const { settings, tooLarge, isShortOfMemory } = workerData as WorkerOrders;
  const stop = new AbortController();
  const stores = await openStores(settings);
  // Reading ahead could get one upload blamed for the size of another.
  const uploads = new DecodedUploads(!isShortOfMemory);
  const runner = new ProjectionRunner(stores, READ_MODELS, tell, { uploads, watch: watchUploads(tooLarge, tell) });
  port.on('message', (message: Offer | 'stop') =>
    message === 'stop' ? stop.abort() : uploads.offer(message.bodyDigest, message.testResults),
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
