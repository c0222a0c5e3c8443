import { randomUUID } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import type { ReadStore } from '@libs/read-store/read-store';
import { pause } from '@libs/support/clock';
import { codeOf, Unavailable } from '@libs/support/errors';

const NAME = 'lease';
const RENEW_MS = 1000;
const EXPIRY_MS = 5000;

interface Holder {
  id: string;
  /** Processes with the same value can see each other's ids. */
  machine: string;
  pid: number;
}

type Claim = 'taken' | 'renewed' | 'refused' | 'store away';

/**
 * Chooses the one process that projects. The holder rewrites a control record every second, and another takes over
 * once it has watched that record stand still, so no two clocks are ever compared. The lease only saves double work:
 * it is the read store that keeps a former holder from doing harm.
 */
export class Lease {
  private readonly self: Holder = { id: randomUUID(), machine: machineId(), pid: process.pid };
  private watched?: { version: number; since: number };

  constructor(private readonly store: ReadStore) {}

  /** Runs `work` whenever this process holds the lease, and aborts it when the lease is lost or the signal comes. */
  async whileHeld(work: (signal: AbortSignal) => Promise<void>, signal: AbortSignal): Promise<void> {
    try {
      while (!signal.aborted) {
        const claim = await this.claim();
        await (claim === 'taken' || claim === 'renewed' ? this.hold(work, signal) : pause(RENEW_MS, signal));
      }
    } finally {
      await this.release().catch(() => undefined);
    }
  }

  private async hold(work: (signal: AbortSignal) => Promise<void>, signal: AbortSignal): Promise<void> {
    const over = new AbortController();
    const held = AbortSignal.any([signal, over.signal]);
    const working = work(held);
    const renewing = (async () => {
      for (await pause(RENEW_MS, held); !held.aborted; await pause(RENEW_MS, held)) {
        // With the store away nobody else can take over. Having to take it anew means that the store was emptied.
        const claim = await this.claim();
        if (claim === 'refused' || claim === 'taken') return;
      }
    })();
    try {
      await Promise.race([working, renewing]);
    } finally {
      over.abort();
      await Promise.all([working, renewing]);
    }
  }

  private async claim(): Promise<Claim> {
    try {
      const { value: holder, version } = (await this.store.readControl<Holder | null>(NAME)) ?? {
        value: null,
        version: 0,
      };
      const isOwn = holder?.id === this.self.id;
      if (holder && !isOwn && !this.hasDied(holder) && !this.hasExpired(version)) return 'refused';
      if (!(await this.store.swapControl(NAME, version, this.self))) return 'refused';
      return isOwn ? 'renewed' : 'taken';
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      // The holder could not renew during the outage either.
      this.watched = undefined;
      return 'store away';
    }
  }

  private hasExpired(version: number): boolean {
    if (this.watched?.version !== version) this.watched = { version, since: performance.now() };
    return performance.now() - this.watched.since >= EXPIRY_MS;
  }

  /** Lets a server that restarts after a crash take over at once, without waiting for the lease to expire. */
  private hasDied({ machine, pid }: Holder): boolean {
    try {
      if (machine === this.self.machine) process.kill(pid, 0);
      return false;
    } catch (error) {
      return codeOf(error) === 'ESRCH';
    }
  }

  private async release(): Promise<void> {
    const stored = await this.store.readControl<Holder | null>(NAME);
    if (stored?.value?.id === this.self.id) await this.store.swapControl(NAME, stored.version, null);
  }
}

/** Containers can share a host name and still not see each other's processes. */
function machineId(): string {
  try {
    return `${hostname()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}
