import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type AllStreamResolvedEvent, START as ALL_START, streamNameFilter } from '@eventstore/db-client';
import { type LogRecord, PAGE, type Position, sizeOf, START } from '../event-log';
import type { Connection } from './connection';
import { fromPosition, isSystemEvent, toRecord } from './records';

/** One subscription, until it fails, ends, goes quiet or is aborted. A page is whatever has arrived. */
export async function* subscribeOnce(
  connection: Connection,
  streamPrefix: string,
  after: Position,
  signal: AbortSignal,
): AsyncIterable<LogRecord[]> {
  const { client, timing } = connection;
  const over = new AbortController();
  const end = (): void => over.abort();
  const idle = setTimeout(end, timing.idleMs);
  // The server's checkpoints overtake events that are still queued here, so they serve only as a sign of life.
  const filter = streamNameFilter({ prefixes: [streamPrefix], checkpointReached: () => void idle.refresh() });
  const subscription = client.subscribeToAll({
    fromPosition: after === START ? ALL_START : fromPosition(after),
    filter,
    requiresLeader: true,
  });
  let failure: Error | undefined;
  subscription.on('end', end).on('error', (error: Error) => {
    failure ??= error;
    end();
  });
  signal.addEventListener('abort', end);

  // Pulling with read() keeps the back-pressure that a "data" listener would switch off.
  const read = (): AllStreamResolvedEvent | null => subscription.read() as AllStreamResolvedEvent | null;
  const nextPage = async (): Promise<LogRecord[]> => {
    const page: LogRecord[] = [];
    for (let bytes = 0; page.length < PAGE.records && bytes < PAGE.bytes;) {
      const resolved = read() ?? (await nextTurn().then(read));
      if (!resolved) break;
      if (!resolved.event || isSystemEvent(resolved.event)) continue;
      page.push(toRecord(resolved.event, streamPrefix));
      bytes += sizeOf(page.at(-1)!);
    }
    return page;
  };

  try {
    while (!over.signal.aborted && !signal.aborted) {
      const page = await nextPage();
      if (page.length === 0) {
        if (subscription.readableLength > 0) continue;
        const arrival = once(subscription, 'readable', { signal: over.signal }).catch(() => undefined);
        // Keep-alive would take 20 seconds to find that the leader is frozen.
        await connection.whileAlive(client, arrival);
        continue;
      }
      idle.refresh();
      yield page;
    }
    if (failure) throw failure;
  } finally {
    clearTimeout(idle);
    signal.removeEventListener('abort', end);
    // Leaving the loop does not cancel the call.
    subscription.unsubscribe().catch(() => undefined);
  }
}
