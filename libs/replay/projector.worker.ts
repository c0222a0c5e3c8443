import { parentPort, workerData } from 'node:worker_threads';
import { READ_MODELS } from '@libs/read-models/read-models';
import { messageOf, Unusable } from '@libs/support/errors';
import { type MemoryOptions, type ProgressMessage, watchMemory } from './out-of-memory';
import type { ParsedUpload } from './parsed-upload-channel';
import { ProjectionRunner } from './projection-runner';
import type { RunnerMessage } from './runner-context';
import { closeStores, openStores, type StoreSettings } from './stores';

export interface WorkerOptions {
  settings: StoreSettings;
  memory: MemoryOptions;
}

export type WorkerMessage = RunnerMessage | ProgressMessage | { kind: 'unusable'; message: string };

const port = parentPort!;
const notify = (message: WorkerMessage): void => port.postMessage(message);

async function main(): Promise<void> {
  const { settings, memory } = workerData as WorkerOptions;
  const stop = new AbortController();
  const stores = await openStores(settings);
  const runner = new ProjectionRunner(stores, READ_MODELS, notify, watchMemory(memory, notify));
  port.on('message', (message: ParsedUpload | 'stop') =>
    message === 'stop' ? stop.abort() : runner.uploads.offer(message.bodyDigest, message.testResults),
  );
  try {
    await runner.run(stop.signal);
  } finally {
    await closeStores(stores);
  }
}

void main()
  .catch((error: unknown) =>
    notify({ kind: error instanceof Unusable ? 'unusable' : 'warn', message: messageOf(error) }),
  )
  .finally(() => process.exit());
