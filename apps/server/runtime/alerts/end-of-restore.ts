import { RESTORE_STREAM } from '@libs/domain/events';
import { type Position, START } from '@libs/event-log/event-log';
import type { Journal } from '@libs/event-log/journal';
import { Unavailable } from '@libs/support/errors';

/** Up to this position the log came from a backup, so nothing in it is news. */
export async function endOfRestore(journal: Journal): Promise<Position> {
  const last = (await journal.read(RESTORE_STREAM)).at(-1);
  if (last?.type === 'RestoreStarted') throw new Unavailable('A backup is being restored');
  return last?.position ?? START;
}
