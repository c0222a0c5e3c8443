import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { TraceData } from '@libs/reports/builds/trace-totals';
import { sumOf } from '@libs/support/collections';
import { InvalidInput } from '@libs/support/errors';
import { ProgressBar } from '../progress-bar';
import { workerFile } from './own-files';
import type { TraceFile } from './trace-file';
import { type TraceWork, type WorkerAnswer, workOn } from './trace-work';

/** A thread takes about as long to start as it does to read this much. */
const BYTES_FOR_A_THREAD = 20_000_000;
const GZIP_RATIO = 10;
const PROGRESS_MS = 100;

/** On as many threads as there are cores, this one among them. The files are numbered by their places. */
export async function readTraces(files: readonly (TraceFile & { bytes: number })[]): Promise<TraceData> {
  const work: TraceWork = {
    files: files.map(({ file, isExpected }) => ({ file, isExpected })),
    taken: new Int32Array(new SharedArrayBuffer(4)),
  };
  const bytes = sumOf(files, (one) => one.bytes * (one.file.endsWith('.gz') ? GZIP_RATIO : 1));
  // A client that was piped into node has no file for a thread to start from.
  const threads = existsSync(workerFile()) ? Math.min(availableParallelism(), bytes / BYTES_FOR_A_THREAD) : 1;
  const workers = Array.from({ length: threads - 1 }, () => new Worker(workerFile(), { workerData: work }));
  const bar = new ProgressBar();
  let shownAt = 0;
  try {
    const totals = workOn(work, (count) => {
      if (Date.now() - shownAt < PROGRESS_MS) return;
      shownAt = Date.now();
      bar.showNow(count / files.length, `${count.toLocaleString('en')} of ${files.length.toLocaleString('en')} files`);
    });
    const merged = workers.map(async (worker) => {
      const [answer] = (await once(worker, 'message')) as [WorkerAnswer];
      if ('problem' in answer) throw new InvalidInput(answer.problem);
      totals.merge(answer.data);
    });
    await Promise.all(merged);
    return totals.data();
  } finally {
    bar.stop();
    for (const worker of workers) void worker.terminate();
  }
}
