import {
  type EventData,
  NO_STREAM,
  type Position as AllPosition,
  type RecordedEvent,
  StreamDeletedError,
  WrongExpectedVersionError,
} from '@eventstore/db-client';
import { Conflict } from '@libs/support/errors';
import { RepeatOfDeleted, RevisionConflict } from '../event-log';
import type { Connection } from './connection';

/** The server may answer a repeat without a position. `last` is -1 for no stream. */
type Outcome = { isStored: true; position?: AllPosition } | { isStored: false; last: bigint };

/** Undefined for a stream that was never written, or is deleted or tombstoned. One whose events have expired is empty. */
export function readEvents(connection: Connection, name: string): Promise<RecordedEvent[] | undefined> {
  return connection.read(
    (client) => client.readStream(name, { requiresLeader: true }),
    (error) => error instanceof StreamDeletedError,
  );
}

/** Revision 0 is for any stream that shows no events, however many it has had. */
export async function appendEvent(
  connection: Connection,
  name: string,
  revision: number,
  event: EventData,
): Promise<AllPosition | undefined> {
  const outcome = await appendAfter(connection, name, BigInt(revision - 1), event);
  if (outcome.isStored && outcome.position) return outcome.position;
  if (!outcome.isStored && revision > 0) throw new RevisionConflict(name, revision);
  const shown = await readEvents(connection, name);
  // In a deleted stream it went in above revision 0, where the server does not look for a repeat.
  const stored = shown?.find(({ id }) => id === event.id);
  if (stored) return stored.position;
  if (outcome.isStored) throw new RepeatOfDeleted(name, revision);
  // The server takes "no stream" for a deleted stream, but not for an expired or truncated one.
  if (shown?.length === 0 && outcome.last >= 0n) return appendEvent(connection, name, Number(outcome.last) + 1, event);
  throw new RevisionConflict(name, revision);
}

/** Every attempt has the same id and the same exact revision: only then does the server's log deduplicate it. */
async function appendAfter(connection: Connection, name: string, last: bigint, event: EventData): Promise<Outcome> {
  const options = { expectedRevision: last < 0n ? NO_STREAM : last, requiresLeader: true } as const;
  const outcome = await connection.call(async (client): Promise<Outcome | 'tombstoned'> => {
    try {
      const result = await connection.withDeadline(client.appendToStream(name, event, options));
      // A connection string can ask for a conflict to be returned rather than thrown.
      return result.success
        ? { isStored: true, position: result.position }
        : { isStored: false, last: result.nextExpectedRevision };
    } catch (error) {
      if (error instanceof StreamDeletedError) return 'tombstoned';
      if (!(error instanceof WrongExpectedVersionError)) throw error;
      return { isStored: false, last: error.actualVersion === NO_STREAM ? -1n : error.actualVersion };
    }
  });
  if (outcome !== 'tombstoned') return outcome;
  throw new Conflict(`Stream ${name} has been tombstoned in EventStoreDB, so nothing can ever be added to it`);
}
