import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { pause } from '@libs/domain/clock';
import { messageOf, Unusable } from '@libs/domain/errors';
import type { HandOver } from './hand-over';
import type { WorkerNews } from './projector.worker';
import type { RunnerNews } from './runner-context';
import type { StoreSettings } from './stores';

const RESTART_MS = 1000;
/** Ending it by force is safe, since it goes on from its checkpoint. */
const STOP_GRACE_MS = 5000;

export interface ProjectorThread {
  settings: StoreSettings;
  handOver: HandOver;
  tell: (news: RunnerNews) => void;
}

/** Runs the projection runner off the thread that answers HTTP, until aborted, and restarts it if it dies. */
export async function runProjectorThread(thread: ProjectorThread, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    await runOnce(thread, signal);
    await pause(RESTART_MS, signal);
  }
}

function runOnce({ settings, handOver, tell }: ProjectorThread, signal: AbortSignal): Promise<void> {
  const worker = new Worker(join(__dirname, 'projector.worker.js'), { workerData: settings });
  handOver.projector = worker;
  const stop = (): void => {
    worker.postMessage('stop');
    setTimeout(() => void worker.terminate(), STOP_GRACE_MS).unref();
  };
  signal.addEventListener('abort', stop);
  return new Promise<void>((done, fail) => {
    worker.on('message', (news: WorkerNews) =>
      news.kind === 'unusable' ? fail(new Unusable(news.message)) : tell(news),
    );
    worker.on('error', (error) => tell({ kind: 'warn', message: `The projector died: ${messageOf(error)}` }));
    worker.on('exit', () => done());
  }).finally(() => {
    handOver.projector = undefined;
    signal.removeEventListener('abort', stop);
  });
}
