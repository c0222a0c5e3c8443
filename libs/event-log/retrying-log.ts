import { setTimeout as sleep } from 'node:timers/promises';
import { Unavailable } from '@libs/support/errors';
import { EventLog, type LogRecord, LogUnreachable, type NewRecord, type Position } from './event-log';

const PAUSE_MS = 100;

/**
 * A log whose calls wait out a leader's election, since WebKit's uploaders never retry.
 * Whatever must tell of an outage promptly, such as the health check, uses the log itself.
 */
export class RetryingLog extends EventLog {
  readonly kind: EventLog['kind'];
  readonly unit: EventLog['unit'];

  constructor(
    private readonly log: EventLog,
    private readonly retryForMs: number,
  ) {
    super();
    this.kind = log.kind;
    this.unit = log.unit;
  }

  identity(): Promise<string> {
    return this.retry(() => this.log.identity());
  }

  append(stream: string, revision: number, record: NewRecord): Promise<Position> {
    return this.retry(() => this.log.append(stream, revision, record));
  }

  readStream(stream: string): Promise<LogRecord[]> {
    return this.retry(() => this.log.readStream(stream));
  }

  override holds(record: Pick<LogRecord, 'stream' | 'position' | 'id'>): Promise<boolean> {
    return this.retry(() => this.log.holds(record));
  }

  head(): Promise<Position> {
    return this.retry(() => this.log.head());
  }

  async *subscribe(after: Position, signal: AbortSignal): AsyncIterable<LogRecord[]> {
    const identity = await this.identity();
    for (let position = after, since = performance.now(); ;) {
      try {
        for await (const page of this.log.subscribe(position, signal)) {
          yield page;
          [position, since] = [page.at(-1)!.position, performance.now()];
        }
        return;
      } catch (error) {
        await this.pauseOrThrow(error, since);
        if ((await this.identity()) !== identity) throw new Unavailable('The event log has been replaced by another');
      }
    }
  }

  distance(from: Position, to: Position): number {
    return this.log.distance(from, to);
  }

  sizeInBytes(): Promise<number> {
    return this.retry(() => this.log.sizeInBytes());
  }

  close(): Promise<void> {
    return this.log.close();
  }

  private async retry<T>(call: () => Promise<T>): Promise<T> {
    for (const since = performance.now(); ;) {
      try {
        return await call();
      } catch (error) {
        await this.pauseOrThrow(error, since);
      }
    }
  }

  private async pauseOrThrow(error: unknown, since: number): Promise<void> {
    if (!(error instanceof LogUnreachable) || performance.now() - since >= this.retryForMs) throw error;
    await sleep(PAUSE_MS);
  }
}
