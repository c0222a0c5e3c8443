import { parentPort, workerData } from 'node:worker_threads';
import { type TraceData, TraceTotals } from '@libs/reports/builds/trace-totals';
import { messageOf } from '@libs/support/errors';
import { type TraceFile, TraceFileReader } from './trace-file';

/** What the threads share. Each takes the next file that none has taken. */
export interface TraceWork {
  files: TraceFile[];
  /** How many files have been taken. */
  taken: Int32Array;
}

export type WorkerAnswer = { data: TraceData } | { problem: string };

export function workOn({ files, taken }: TraceWork, onTaken?: (count: number) => void): TraceTotals {
  const [reader, totals] = [new TraceFileReader(), new TraceTotals()];
  try {
    for (let at = Atomics.add(taken, 0, 1); at < files.length; at = Atomics.add(taken, 0, 1)) {
      onTaken?.(at);
      const trace = reader.read(files[at]!);
      if (trace) totals.add(at, trace);
    }
  } catch (error) {
    // The others need not go on.
    Atomics.store(taken, 0, files.length);
    throw error;
  }
  return totals;
}

export function runTraceWorker(): void {
  let answer: WorkerAnswer;
  try {
    answer = { data: workOn(workerData as TraceWork).data() };
  } catch (error) {
    answer = { problem: messageOf(error) };
  }
  parentPort!.postMessage(answer);
}
