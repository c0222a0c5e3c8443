import { setTimeout as sleep } from 'node:timers/promises';

/** For the edges of the system. Rules and projections are handed the time, and never ask for it. */
export function nowInSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

/** Waits, but no longer than until the signal. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return sleep(milliseconds, undefined, { signal }).catch(() => undefined);
}
