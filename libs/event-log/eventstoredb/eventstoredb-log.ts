import { randomUUID } from 'node:crypto';
import { END, jsonEvent, type Position as AllPosition, type RecordedEvent } from '@eventstore/db-client';
import { pause } from '@libs/support/clock';
import { refuseNewerFormat, Unavailable, Unusable } from '@libs/support/errors';
import {
  EventLog,
  type LogRecord,
  type NewRecord,
  type Position,
  refuseOversized,
  RevisionConflict,
  START,
} from '../event-log';
import { Connection, DEFAULT_TIMING, type Timing } from './connection';
import { isInvalidPosition, isRefusal } from './failures';
import { readAllBackwards } from './raw-calls';
import { fromPosition, isSystemEvent, toEvent, toPosition, toRecord } from './records';
import { appendEvent, readEvents } from './streams';
import { subscribeOnce } from './subscription';

const FORMAT = 1;

export class EventStoreDbLog extends EventLog {
  readonly kind = 'EventStoreDB';
  readonly unit = 'bytes';
  private readonly connection: Connection;
  private readonly streamPrefix: string;
  /** Outside the prefix, so that it is no part of the log. It is written before anything else. */
  private readonly identityStream: string;
  /** The offset of that event, once it has been read. */
  private origin?: bigint;

  constructor(url: string, prefix: string, timing: Timing = DEFAULT_TIMING) {
    super();
    this.connection = new Connection(url, timing);
    this.streamPrefix = `${prefix}.`;
    this.identityStream = `${prefix}:identity`;
  }

  /** Never cached: the database behind the address can be replaced. */
  async identity(): Promise<string> {
    for (;;) {
      const [created] = (await readEvents(this.connection, this.identityStream)) ?? [];
      if (created) {
        const { id, format } = created.data as { id: string; format: number };
        refuseNewerFormat('The event log', format, FORMAT);
        this.origin = fromPosition(toPosition(created.position)).commit;
        return id;
      }
      const event = jsonEvent({ type: 'LogCreated', data: { id: randomUUID(), format: FORMAT } });
      await appendEvent(this.connection, this.identityStream, 0, event).catch((error: unknown) => {
        if (!(error instanceof RevisionConflict)) throw error;
      });
    }
  }

  async append(stream: string, revision: number, record: NewRecord): Promise<Position> {
    refuseOversized(record);
    if (this.origin === undefined) await this.identity();
    return toPosition(await appendEvent(this.connection, this.streamPrefix + stream, revision, toEvent(record)));
  }

  async readStream(stream: string): Promise<LogRecord[]> {
    const events = (await readEvents(this.connection, this.streamPrefix + stream)) ?? [];
    return events.filter((event) => !isSystemEvent(event)).map((event) => toRecord(event, this.streamPrefix));
  }

  /** A deleted event is gone from its stream at once, but stays in `$all` until a scavenge, or for good. */
  override async holds(record: Pick<LogRecord, 'stream' | 'position' | 'id'>): Promise<boolean> {
    if (await super.holds(record)) return true;
    if (record.position > (await this.head())) return false;
    const options = { fromPosition: fromPosition(record.position), maxCount: 1, requiresLeader: true };
    const [event] = (await this.connection.read((client) => client.readAll(options), isInvalidPosition)) ?? [];
    return event?.id === record.id && toPosition(event.position) === record.position;
  }

  async head(): Promise<Position> {
    // Without the identity, the server would scan all that it held before this log was made.
    const prefixes = [this.streamPrefix, this.identityStream];
    for (let before: AllPosition | typeof END = END; ;) {
      const from: AllPosition | typeof END = before;
      const event: RecordedEvent | undefined = await this.connection.search((client) =>
        readAllBackwards(client, from, prefixes),
      );
      if (!event || (event.streamId === this.identityStream && event.revision === 0n)) return START;
      if (event.streamId.startsWith(this.streamPrefix) && !isSystemEvent(event)) return toPosition(event.position);
      before = event.position!;
    }
  }

  /**
   * Comes back by itself after an error or a clean end, from the last record that it handed over.
   * It fails with the cause once several subscriptions in a row have ended at once and brought nothing.
   */
  async *subscribe(after: Position, signal: AbortSignal): AsyncIterable<LogRecord[]> {
    const { retryDelaysMs, idleMs, silenceMs } = this.connection.timing;
    const identity = await this.identity();
    let position = after;
    for (let failures = 0; !signal.aborted; failures++) {
      const started = performance.now();
      let cause: unknown = new Error('it ends every subscription at once');
      try {
        for await (const page of subscribeOnce(this.connection, this.streamPrefix, position, signal)) {
          yield page;
          position = page.at(-1)!.position;
          failures = 0;
        }
      } catch (error) {
        if (error instanceof Unusable) throw error;
        cause = error;
      }
      if (signal.aborted) return;
      if (performance.now() - started > Math.min(idleMs / 2, silenceMs)) failures = 0;
      const delay = retryDelaysMs[failures];
      if (delay === undefined || isRefusal(cause)) throw this.connection.unavailable(cause);
      await pause(delay, signal);
      if (!signal.aborted && (await this.identity()) !== identity)
        throw new Unavailable('The event log has been replaced by another');
    }
  }

  /** Whatever else the database holds between the two counts too. */
  distance(from: Position, to: Position): number {
    const offsetOf = (position: Position): bigint =>
      position === START ? (this.origin ?? 0n) : fromPosition(position).commit;
    return Number(offsetOf(to) - offsetOf(from));
  }

  async sizeInBytes(): Promise<number> {
    await this.identity();
    return this.distance(START, await this.head());
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
