import { setImmediate as nextTurn } from 'node:timers/promises';

/** Returns a function for a long loop to await at each step. It gives way to the thread's other work once per slice. */
export function timeSlices(milliseconds: number): () => Promise<void> {
  let started = performance.now();
  return async () => {
    if (performance.now() - started < milliseconds) return;
    await nextTurn();
    started = performance.now();
  };
}

/** A job gets the larger share of the thread, or under heavy load it would never catch up with the live generation. */
export const SLICE_MS = { live: 10, job: 30 } as const;
