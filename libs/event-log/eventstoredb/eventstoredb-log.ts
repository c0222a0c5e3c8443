import { randomUUID } from 'node:crypto';
import {
  BACKWARDS,
  END,
  type EventData,
  jsonEvent,
  NO_STREAM,
  type Position as AllPosition,
  type ReadAllOptions,
  type RecordedEvent,
  WrongExpectedVersionError,
} from '@eventstore/db-client';
import { pause } from '@libs/domain/clock';
import { refuseNewerFormat, Unavailable, Unusable } from '@libs/domain/errors';
import {
  EventLog,
  type LogRecord,
  type NewRecord,
  type Position,
  refuseOversized,
  RevisionConflict,
  START,
} from '../event-log';
import { Connection, DEFAULT_TIMING, isRefusal, type Timing } from './connection';
import { fromPosition, toEvent, toPosition, toRecord } from './records';
import { subscribeOnce } from './subscription';

const FORMAT = 1;
const RESUBSCRIBE_MS = 250;
const MOST_EVENTS_PER_LOOK = 256;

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
      const [created] = await this.readEvents(this.identityStream);
      if (created) {
        const { id, format } = created.data as { id: string; format: number };
        refuseNewerFormat('The event log', format, FORMAT);
        this.origin = fromPosition(toPosition(created.position)).commit;
        return id;
      }
      const event = jsonEvent({ type: 'LogCreated', data: { id: randomUUID(), format: FORMAT } });
      await this.appendEvent(this.identityStream, 0, event).catch((error: unknown) => {
        if (!(error instanceof RevisionConflict)) throw error;
      });
    }
  }

  async append(stream: string, revision: number, record: NewRecord): Promise<Position> {
    refuseOversized(record);
    if (this.origin === undefined) await this.identity();
    const name = this.streamPrefix + stream;
    // The server may answer a repeated append without a position.
    const position =
      (await this.appendEvent(name, revision, toEvent(record))) ?? (await this.readEvents(name))[revision]?.position;
    return toPosition(position);
  }

  async readStream(stream: string): Promise<LogRecord[]> {
    return (await this.readEvents(this.streamPrefix + stream)).map((event) => toRecord(event, this.streamPrefix));
  }

  /** Reads of `$all` take no filter, so this looks back past system events and other applications' streams. */
  async head(): Promise<Position> {
    let before: AllPosition | typeof END = END;
    for (let maxCount = 1; ; maxCount = Math.min(maxCount * 4, MOST_EVENTS_PER_LOOK)) {
      const options: ReadAllOptions = { direction: BACKWARDS, fromPosition: before, maxCount, requiresLeader: true };
      const events = (await this.connection.read((client) => client.readAll(options))).flatMap(
        ({ event }) => event ?? [],
      );
      const own = events.find(({ streamId }) => streamId.startsWith(this.streamPrefix));
      if (own) return toPosition(own.position);
      if (events.length === 0 || events.some(({ streamId }) => streamId === this.identityStream)) return START;
      before = events.at(-1)!.position!;
    }
  }

  /** Comes back by itself after an error or a clean end, from the last record that it handed over. */
  async *subscribe(after: Position, signal: AbortSignal): AsyncIterable<LogRecord[]> {
    const identity = await this.identity();
    let position = after;
    while (!signal.aborted) {
      try {
        for await (const page of subscribeOnce(this.connection, this.streamPrefix, position, signal)) {
          yield page;
          position = page.at(-1)!.position;
        }
      } catch (error) {
        if (error instanceof Unusable) throw error;
        if (isRefusal(error)) throw this.connection.unavailable(error);
      }
      const found = await this.identityOnceBack(signal);
      if (found !== undefined && found !== identity)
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

  private async identityOnceBack(signal: AbortSignal): Promise<string | undefined> {
    for (;;) {
      await pause(RESUBSCRIBE_MS, signal);
      if (signal.aborted) return undefined;
      try {
        return await this.identity();
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
      }
    }
  }

  private async readEvents(name: string): Promise<RecordedEvent[]> {
    const resolved = await this.connection.read((client) => client.readStream(name, { requiresLeader: true }));
    return resolved.flatMap(({ event }) => event ?? []);
  }

  /** Every attempt has the same id and the same exact revision: only then does the server's log deduplicate it. */
  private appendEvent(name: string, revision: number, event: EventData): Promise<AllPosition | undefined> {
    const expectedRevision = revision === 0 ? NO_STREAM : BigInt(revision - 1);
    return this.connection.call(async (client) => {
      const result = await this.connection
        .withDeadline(client.appendToStream(name, event, { expectedRevision, requiresLeader: true }))
        .catch((error: unknown) => {
          if (!(error instanceof WrongExpectedVersionError)) throw error;
        });
      // A connection string can ask for a conflict to be returned rather than thrown.
      if (!result?.success) throw new RevisionConflict(name, revision);
      return result.position;
    });
  }
}
