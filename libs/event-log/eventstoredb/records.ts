import {
  binaryEvent,
  type EventData,
  jsonEvent,
  type Position as AllPosition,
  type RecordedEvent,
} from '@eventstore/db-client';
import { asBuffer } from '@libs/support/bytes';
import { quote, Unusable } from '@libs/support/errors';
import { type LogRecord, type NewRecord, type Position, UNREADABLE_TYPE } from '../event-log';

/** A record without an attachment is a JSON event. One with an attachment is a binary event, with its JSON in here. */
interface Metadata {
  schemaVersion: number;
  data?: unknown;
}

export function toEvent({ id, type, schemaVersion, data, attachment }: NewRecord): EventData {
  const json = JSON.parse(data) as Record<string, unknown>;
  return attachment
    ? binaryEvent({ id, type, data: attachment, metadata: { schemaVersion, data: json } })
    : jsonEvent({ id, type, data: json, metadata: { schemaVersion } });
}

/** The server writes some into our streams, such as the tombstone `$streamDeleted`. */
export function isSystemEvent({ type }: RecordedEvent): boolean {
  return type.startsWith('$');
}

export function toRecord(event: RecordedEvent, streamPrefix: string): LogRecord {
  return {
    id: event.id,
    stream: event.streamId.slice(streamPrefix.length),
    revision: Number(event.revision),
    position: toPosition(event.position),
    ...contentOf(event),
  };
}

function contentOf(event: RecordedEvent): Omit<NewRecord, 'id'> {
  const { schemaVersion, data } = (event.metadata ?? {}) as Partial<Metadata>;
  if (typeof schemaVersion !== 'number') {
    const cause = `It has the type ${quote(event.type)} and no schema version, so resultsdb did not write it`;
    return { type: UNREADABLE_TYPE, schemaVersion: 1, data: JSON.stringify({ cause }) };
  }
  return {
    type: event.type,
    schemaVersion,
    data: JSON.stringify((event.isJson ? event.data : data) ?? null),
    ...(!event.isJson && { attachment: asBuffer(event.data) }),
  };
}

const UNKNOWN_OFFSET = 2n ** 64n - 1n;

/** Both offsets in fixed-width hex, so that positions sort as strings. */
export function toPosition(position: AllPosition | undefined): Position {
  if (!position || position.commit === UNKNOWN_OFFSET) {
    throw new Unusable('This EventStoreDB does not give the positions of the events in a stream. Use 23.10 or later.');
  }
  return [position.commit, position.prepare].map((offset) => offset.toString(16).padStart(16, '0')).join(':');
}

export function fromPosition(position: Position): AllPosition {
  const [commit, prepare] = position.split(':').map((hex) => BigInt(`0x${hex}`));
  return { commit: commit!, prepare: prepare! };
}
