import { setTimeout as sleep } from 'node:timers/promises';
import {
  type EventStoreDBClient,
  type RecordedEvent,
  type ResolvedEvent,
  type StreamingRead,
  StreamNotFoundError,
} from '@eventstore/db-client';
import { pause } from '@libs/support/clock';
import { Unavailable, Unusable } from '@libs/support/errors';
import { redactorFor, refuseUnescapedPassword } from '@libs/support/secrets';
import { LogUnreachable } from '../event-log';
import { hasLogin, singleHostUrls } from './connection-string';
import { causeOf, isAboutCertificate, isFailedDiscovery, isRefusal } from './failures';
import { newClient } from './new-client';
import { closeChannel, ping } from './raw-calls';

export interface Timing {
  /** How long a call may go without any answer. The client sets no deadline on reads. */
  silenceMs: number;
  /** The waits before each further attempt at a call or a subscription. `RetryingLog` goes on for longer. */
  retryDelaysMs: readonly number[];
  /** A subscription that has heard nothing for this long is made again, in case the server has forgotten it. */
  idleMs: number;
}

export const DEFAULT_TIMING: Timing = { silenceMs: 4000, retryDelaysMs: [50, 400, 1500], idleMs: 30_000 };

type StartRead = (client: EventStoreDBClient) => StreamingRead<ResolvedEvent>;

class Silence extends Error {}

/** The client, with deadlines and retries. */
export class Connection {
  client: EventStoreDBClient;
  private readonly redact: (text: string) => string;
  private diagnosis?: Promise<unknown>;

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
      } catch (thrown) {
        if (thrown instanceof Unusable) throw thrown;
        this.leaveIfSilent(client, thrown);
        const error = isFailedDiscovery(thrown) ? await this.whyDiscoveryFails() : thrown;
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

  /** All events of a read, or undefined if the stream is not found. `excuse` says which errors mean the same. */
  read(start: StartRead, excuse?: (error: unknown) => boolean): Promise<RecordedEvent[] | undefined> {
    return this.call((client) =>
      consume(start(client), async (next) => {
        const events: RecordedEvent[] = [];
        for (let event; (event = await this.withDeadline(next()));) events.push(event);
        return events;
      }).catch((error: unknown) => {
        if (error instanceof StreamNotFoundError || excuse?.(error)) return undefined;
        throw error;
      }),
    );
  }

  /** The first event of a filtered read. The server says nothing while it scans. */
  search(start: StartRead): Promise<RecordedEvent | undefined> {
    return this.call((client) => consume(start(client), (next) => this.whileAlive(client, next())));
  }

  /** For an answer that may rightly take long: fails only if the server stops answering other calls too. */
  async whileAlive<T>(client: EventStoreDBClient, answer: Promise<T>): Promise<T> {
    const answered = new AbortController();
    const watch = async (): Promise<T> => {
      for (;;) {
        await pause(this.timing.silenceMs / 4, answered.signal);
        if (answered.signal.aborted) return answer;
        // Even an error is a sign of life.
        await this.withDeadline(ping(client).catch(() => undefined));
      }
    };
    try {
      return await Promise.race([answer, watch()]);
    } catch (error) {
      this.leaveIfSilent(client, error);
      throw error;
    } finally {
      answered.abort();
    }
  }

  unavailable(error: unknown): Unavailable {
    const cause = this.redact(causeOf(error, hasLogin(this.url)));
    return new (isRefusal(error) ? Unavailable : LogUnreachable)(`The event log (EventStoreDB) failed: ${cause}`);
  }

  async close(): Promise<void> {
    await this.withDeadline(this.client.dispose()).catch(() => undefined);
  }

  /** The client looks for another node after an error, but not after silence. */
  private leaveIfSilent(client: EventStoreDBClient, error: unknown): void {
    if (error instanceof Silence && this.client === client) this.client = newClient(this.url);
  }

  /** The client keeps the causes to itself, so each host is asked once more. Calls that fail together share that. */
  private whyDiscoveryFails(): Promise<unknown> {
    const ask = async (url: string): Promise<unknown> => {
      const client = newClient(url);
      await ping(client, this.timing.silenceMs / 4).finally(() => closeChannel(client));
      return undefined;
    };
    const errorOf = (url: string): Promise<unknown> => ask(url).catch((error: unknown) => error);
    return (this.diagnosis ??= Promise.all(singleHostUrls(this.url).map(errorOf)).then((errors) => {
      this.diagnosis = undefined;
      if (errors.includes(undefined)) return new Error('the cluster has no leader');
      return errors.find(isAboutCertificate) ?? errors[0];
    }));
  }
}

async function consume<T>(
  reading: StreamingRead<ResolvedEvent>,
  use: (next: () => Promise<RecordedEvent | undefined>) => Promise<T>,
): Promise<T> {
  // An error that comes after the last event would otherwise end the process.
  reading.on('error', () => undefined);
  const iterator = reading[Symbol.asyncIterator]();
  let hasEnded = false;
  const next = async (): Promise<RecordedEvent | undefined> => {
    const step = await iterator.next();
    hasEnded = step.done === true;
    return step.done ? undefined : (step.value.event ?? next());
  };
  try {
    return await use(next);
  } finally {
    // The client leaves the call open unless told.
    if (!hasEnded) reading.cancel().catch(() => undefined);
  }
}
