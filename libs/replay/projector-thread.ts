import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { pause } from '@libs/support/clock';
import { codeOf, messageOf, Unusable } from '@libs/support/errors';
import { OutOfMemoryTracker } from './out-of-memory';
import type { ParsedUploadChannel } from './parsed-upload-channel';
import type { WorkerMessage, WorkerOptions } from './projector.worker';
import type { RunnerMessage } from './runner-context';
import type { StoreSettings } from './stores';

const RESTART_MS = 1000;
/** Ending it by force is safe, since it goes on from its checkpoint. */
const STOP_GRACE_MS = 5000;

export interface ProjectorThread {
  settings: StoreSettings;
  parsedUploads: ParsedUploadChannel;
  notify: (update: RunnerMessage) => void;
}

/** Runs the projection runner off the thread that answers HTTP, until aborted, and restarts it if it dies. */
export async function runProjectorThread(thread: ProjectorThread, signal: AbortSignal): Promise<void> {
  const tracker = new OutOfMemoryTracker();
  while (!signal.aborted) {
    const options: WorkerOptions = { settings: thread.settings, memory: tracker.options };
    const ranOutOfMemory = codeOf(await runOnce(thread, options, tracker, signal)) === 'ERR_WORKER_OUT_OF_MEMORY';
    tracker.threadEnded(ranOutOfMemory);
    await pause(RESTART_MS, signal);
  }
}

/** Resolves to the error that the thread died of, if any. */
function runOnce(
  { parsedUploads, notify }: ProjectorThread,
  options: WorkerOptions,
  tracker: OutOfMemoryTracker,
  signal: AbortSignal,
): Promise<unknown> {
  const worker = new Worker(join(__dirname, 'projector.worker.js'), { workerData: options });
  parsedUploads.projector = worker;
  const stop = (): void => {
    worker.postMessage('stop');
    setTimeout(() => void worker.terminate(), STOP_GRACE_MS).unref();
  };
  signal.addEventListener('abort', stop);
  return new Promise<unknown>((done, fail) => {
    let cause: unknown;
    worker.on('message', (update: WorkerMessage) => {
      if ('eventIds' in update) tracker.record(update);
      else if (update.kind === 'unusable') fail(new Unusable(update.message));
      else notify(update);
    });
    worker.on('error', (error) => {
      cause = error;
      notify({ kind: 'warn', message: `The projector died: ${messageOf(error)}` });
    });
    worker.on('exit', () => done(cause));
  }).finally(() => {
    parsedUploads.projector = undefined;
    signal.removeEventListener('abort', stop);
  });
}
