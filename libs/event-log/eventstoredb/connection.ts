import { setTimeout as sleep } from 'node:timers/promises';
import {
  AccessDeniedError,
  type EventStoreDBClient,
  MaxAppendSizeExceededError,
  type ResolvedEvent,
  type StreamingRead,
  StreamNotFoundError,
} from '@eventstore/db-client';
import { messageOf, Unavailable, Unusable } from '@libs/domain/errors';
import { redactorFor, refuseUnescapedPassword } from '@libs/domain/secrets';
import { RevisionConflict } from '../event-log';
import { newClient } from './new-client';

export interface Timing {
  /** How long a call may go without any answer. The client sets no deadline on reads. */
  silenceMs: number;
  /** The waits before each further attempt. WebKit's uploaders never retry, so a short outage is ridden out here. */
  retryDelaysMs: readonly number[];
  /** A subscription that has heard nothing for this long is made again, in case the server has forgotten it. */
  idleMs: number;
}

export const DEFAULT_TIMING: Timing = { silenceMs: 4000, retryDelaysMs: [50, 400, 1500], idleMs: 30_000 };

class Silence extends Error {}

/** The client, with deadlines and retries. */
export class Connection {
  client: EventStoreDBClient;
  private readonly redact: (text: string) => string;

  constructor(
    private readonly url: string,
    readonly timing: Timing,
  ) {
    refuseUnescapedPassword(url, 'RESULTSDB_EVENTSTORE_URL');
    this.redact = redactorFor(url);
    this.client = newClient(url);
  }

  /** The call must be safe to repeat, since a failure leaves its outcome unknown. */
  async call<T>(work: (client: EventStoreDBClient) => Promise<T>): Promise<T> {
    const started = performance.now();
    for (let attempt = 0; ; attempt++) {
      const { client } = this;
      try {
        return await work(client);
      } catch (error) {
        if (error instanceof RevisionConflict || error instanceof Unusable) throw error;
        // The client looks for another node after an error, but not after silence.
        if (error instanceof Silence && this.client === client) this.client = newClient(this.url);
        const delay = this.timing.retryDelaysMs[attempt];
        const isOutOfTime = performance.now() - started > 2 * this.timing.silenceMs;
        if (delay === undefined || isOutOfTime || isRefusal(error)) throw this.unavailable(error);
        await sleep(delay);
      }
    }
  }

  async withDeadline<T>(answer: Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, fail) => {
      const giveUp = (): void => fail(new Silence(`no answer in ${this.timing.silenceMs} ms`));
      timer = setTimeout(giveUp, this.timing.silenceMs);
    });
    try {
      return await Promise.race([answer, silence]);
    } finally {
      clearTimeout(timer);
    }
  }

  /** All events of a read. A stream that does not exist has none. */
  read<Event extends ResolvedEvent>(start: (client: EventStoreDBClient) => StreamingRead<Event>): Promise<Event[]> {
    return this.call(async (client) => {
      const reading = start(client);
      // An error that comes after the loop has ended would otherwise end the process.
      reading.on('error', () => undefined);
      const iterator = reading[Symbol.asyncIterator]();
      const events: Event[] = [];
      try {
        for (;;) {
          const next = await this.withDeadline(iterator.next());
          if (next.done) return events;
          events.push(next.value);
        }
      } catch (error) {
        // The client leaves the call open unless told.
        reading.cancel().catch(() => undefined);
        if (error instanceof StreamNotFoundError) return [];
        throw error;
      }
    });
  }

  unavailable(error: unknown): Unavailable {
    const cause =
      error instanceof AccessDeniedError
        ? 'access was denied. The user must be allowed to read $all'
        : messageOf(error);
    return new Unavailable(`The event log (EventStoreDB) failed: ${this.redact(cause)}`);
  }

  async close(): Promise<void> {
    await this.withDeadline(this.client.dispose()).catch(() => undefined);
  }
}

/** The server answered, and asking again would get the same. */
export function isRefusal(error: unknown): boolean {
  return error instanceof AccessDeniedError || error instanceof MaxAppendSizeExceededError;
}
