import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { pause } from '@libs/support/clock';
import { codeOf, messageOf, Unusable } from '@libs/support/errors';
import { MemorySuspects } from './out-of-memory';
import type { ParsedUploadChannel } from './parsed-upload-channel';
import type { WorkerNews, WorkerOrders } from './projector.worker';
import type { RunnerNews } from './runner-context';
import type { StoreSettings } from './stores';

const RESTART_MS = 1000;
/** Ending it by force is safe, since it goes on from its checkpoint. */
const STOP_GRACE_MS = 5000;

export interface ProjectorThread {
  settings: StoreSettings;
  parsedUploads: ParsedUploadChannel;
  tell: (news: RunnerNews) => void;
}

/** Runs the projection runner off the thread that answers HTTP, until aborted, and restarts it if it dies. */
export async function runProjectorThread(thread: ProjectorThread, signal: AbortSignal): Promise<void> {
  const suspects = new MemorySuspects();
  while (!signal.aborted) {
    const orders: WorkerOrders = { settings: thread.settings, memory: suspects.orders };
    const ranOutOfMemory = codeOf(await runOnce(thread, orders, suspects, signal)) === 'ERR_WORKER_OUT_OF_MEMORY';
    suspects.threadEnded(ranOutOfMemory);
    await pause(RESTART_MS, signal);
  }
}

/** Resolves to the error that the thread died of, if any. */
function runOnce(
  { parsedUploads, tell }: ProjectorThread,
  orders: WorkerOrders,
  suspects: MemorySuspects,
  signal: AbortSignal,
): Promise<unknown> {
  const worker = new Worker(join(__dirname, 'projector.worker.js'), { workerData: orders });
  parsedUploads.projector = worker;
  const stop = (): void => {
    worker.postMessage('stop');
    setTimeout(() => void worker.terminate(), STOP_GRACE_MS).unref();
  };
  signal.addEventListener('abort', stop);
  return new Promise<unknown>((done, fail) => {
    let cause: unknown;
    worker.on('message', (news: WorkerNews) => {
      if ('eventIds' in news) suspects.note(news);
      else if (news.kind === 'unusable') fail(new Unusable(news.message));
      else tell(news);
    });
    worker.on('error', (error) => {
      cause = error;
      tell({ kind: 'warn', message: `The projector died: ${messageOf(error)}` });
    });
    worker.on('exit', () => done(cause));
  }).finally(() => {
    parsedUploads.projector = undefined;
    signal.removeEventListener('abort', stop);
  });
}
