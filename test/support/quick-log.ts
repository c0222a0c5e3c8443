import type { Timing } from '@libs/event-log/eventstoredb/connection';
import { EventStoreDbLog } from '@libs/event-log/eventstoredb/eventstoredb-log';
import { atEnd } from './cleanup';

/** A log on EventStoreDB that waits less between its retries. */
export function connect(url: string, timing: Partial<Timing> = {}, prefix = 'resultsdb') {
  const log = new EventStoreDbLog(url, prefix, {
    silenceMs: 5000,
    retryDelaysMs: [10, 100, 500],
    idleMs: 60_000,
    ...timing,
  });
  atEnd(() => log.close());
  return log;
}
