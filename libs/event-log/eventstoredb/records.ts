import {
  binaryEvent,
  type EventData,
  jsonEvent,
  type Position as AllPosition,
  type RecordedEvent,
} from '@eventstore/db-client';
import { asBuffer } from '@libs/domain/bytes';
import { Unusable } from '@libs/domain/errors';
import type { LogRecord, NewRecord, Position } from '../event-log';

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

export function toRecord(event: RecordedEvent, streamPrefix: string): LogRecord {
  const { schemaVersion, data } = event.metadata as unknown as Metadata;
  return {
    id: event.id,
    type: event.type,
    schemaVersion,
    stream: event.streamId.slice(streamPrefix.length),
    revision: Number(event.revision),
    position: toPosition(event.position),
    data: JSON.stringify(event.isJson ? event.data : data),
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
