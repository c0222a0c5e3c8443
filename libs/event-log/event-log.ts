import { Unavailable } from '@libs/support/errors';

/** A place in the log's one global order. Later positions sort higher as strings; nothing else may be assumed. */
export type Position = string;

/** Before every record. */
export const START: Position = '';

/** Under EventStoreDB's default of 1 MiB. Every adapter enforces it, so that they all behave alike. */
export const MAX_APPEND_BYTES = 900_000;

export interface NewRecord {
  /** A UUID. */
  id: string;
  type: string;
  schemaVersion: number;
  /** JSON text. */
  data: string;
  attachment?: Uint8Array;
}

export interface LogRecord extends NewRecord {
  stream: string;
  /** The number of records before this one in its stream, deleted ones included. */
  revision: number;
  position: Position;
}

/** Someone else appended to the stream first. */
export class RevisionConflict extends Error {
  constructor(stream: string, revision: number) {
    super(`Stream ${stream} is not at revision ${revision}`);
  }
}

/** The store took an append for a repeat of a record that has been deleted. It needs another id. */
export class RepeatOfDeleted extends RevisionConflict {}

/** The log's server did not answer, or has no leader. Unlike a refusal, this may pass within seconds. */
export class LogUnreachable extends Unavailable {}

/** The type under which a log hands over what is in its streams but is no record. Its JSON has the `cause`. */
export const UNREADABLE_TYPE = 'Unreadable';

/** The append-only log: the only truth. When its store is away, calls fail with `Unavailable`. */
export abstract class EventLog {
  abstract readonly kind: string;
  /** What `distance` counts. */
  abstract readonly unit: 'events' | 'bytes';

  /** A random id that was made with the log, and tells it from every other. */
  abstract identity(): Promise<string>;

  /**
   * Durably adds a record to a stream whose `nextRevision` is `revision`, or fails with `RevisionConflict`.
   * Repeating an append that succeeded, with the same id and revision, adds nothing and succeeds.
   * A stream whose records were all deleted takes revision 0, and gives the record the one after theirs.
   */
  abstract append(stream: string, revision: number, record: NewRecord): Promise<Position>;

  /** All of a stream in order. One that was never written, or has been deleted, is empty. */
  abstract readStream(stream: string): Promise<LogRecord[]>;

  /** Whether a replay would meet this record. */
  async holds({ stream, position, id }: Pick<LogRecord, 'stream' | 'position' | 'id'>): Promise<boolean> {
    return (await this.readStream(stream)).some((record) => record.position === position && record.id === id);
  }

  /** The position of the last record, or START. */
  abstract head(): Promise<Position>;

  /** Every record after a position, in order and in pages of bounded size, waiting for more until aborted. */
  abstract subscribe(after: Position, signal: AbortSignal): AsyncIterable<LogRecord[]>;

  /** How much of the log lies between two positions. */
  abstract distance(from: Position, to: Position): number;

  /** Roughly how much room the log takes. */
  abstract sizeInBytes(): Promise<number>;

  abstract close(): Promise<void>;
}

/** Not their number: the start of a stream may have been deleted. */
export function nextRevision(records: readonly LogRecord[]): number {
  return (records.at(-1)?.revision ?? -1) + 1;
}

export function sizeOf({ type, data, attachment }: NewRecord): number {
  return 2 * type.length + Buffer.byteLength(data) + (attachment?.length ?? 0);
}

export function refuseOversized(record: NewRecord): void {
  const size = sizeOf(record);
  if (size > MAX_APPEND_BYTES) throw new Error(`An append of ${size} bytes passes the limit of ${MAX_APPEND_BYTES}`);
}

/** Where a subscription ends a page, so that a reader's memory stays bounded. */
export const PAGE = { records: 500, bytes: 2_000_000 } as const;
