import type { SuiteDifference } from '@libs/domain/classification/rules-comparison';
import type { ReadStore } from '@libs/read-store/read-store';

const PROGRESS = 'job-progress';
const REPORT = 'dry-run-report';
const EVERY_MS = 250;

export interface Progress {
  /** From 0 to 1. */
  fraction: number;
  secondsLeft?: number;
}

/** Progress and reports are kept out of the manifest, which every query reads. Only the latest job's are kept. */
async function write<Value>(readStore: ReadStore, name: string, jobId: string, value: Value): Promise<void> {
  await readStore.overwriteControl(name, { jobId, value });
}

async function read<Value>(readStore: ReadStore, name: string, jobId: string): Promise<Value | undefined> {
  const stored = await readStore.readControl<{ jobId: string; value: Value }>(name);
  return stored?.value.jobId === jobId ? stored.value.value : undefined;
}

export const readProgress = (readStore: ReadStore, jobId: string): Promise<Progress | undefined> =>
  read(readStore, PROGRESS, jobId);

export const readReport = (readStore: ReadStore, jobId: string): Promise<SuiteDifference[] | undefined> =>
  read(readStore, REPORT, jobId);

export const writeReport = (readStore: ReadStore, jobId: string, report: SuiteDifference[]): Promise<void> =>
  write(readStore, REPORT, jobId, report);

/** Returns a function to call as often as one likes. The time left comes from the pace since its first call. */
export function progressReporter(readStore: ReadStore, jobId: string): (done: number, total: number) => Promise<void> {
  let first: { done: number; at: number } | undefined;
  let writtenAt = -Infinity;
  return async (done, total) => {
    const now = performance.now();
    first ??= { done, at: now };
    if (now - writtenAt < EVERY_MS) return;
    writtenAt = now;
    const msLeft = done > first.done ? (Math.max(0, total - done) * (now - first.at)) / (done - first.done) : undefined;
    const fraction = total > 0 ? Math.min(1, done / total) : 1;
    await write<Progress>(readStore, PROGRESS, jobId, { fraction, secondsLeft: msLeft && Math.ceil(msLeft / 1000) });
  };
}
