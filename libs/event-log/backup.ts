import {
  type BackupEnd,
  type BackupHeader,
  type BackupRecord,
  readBackup,
  writeBackup,
} from '@libs/domain/backup-format';
import { digestOf } from '@libs/domain/digest';
import { Conflict, InvalidInput, quote } from '@libs/domain/errors';
import { RESTORE_STREAM, type RestoreFinished, type RestoreStarted, SCHEMA_VERSIONS } from '@libs/domain/events';
import { type EventLog, type Position, RevisionConflict, START } from './event-log';
import { eventsOfType, type Journal } from './journal';

/** The log as it stands now. Any prefix of it is consistent, so the server need not pause. */
export async function backUp(journal: Journal): Promise<AsyncIterable<Buffer>> {
  await journal.refuseWhileRestoring();
  const [identity, head] = await Promise.all([journal.log.identity(), journal.log.head()]);
  const header: BackupHeader = { kind: 'header', id: digestOf(identity, head), schemaVersions: SCHEMA_VERSIONS };
  return writeBackup(header, recordsUpTo(journal.log, head));
}

async function* recordsUpTo(log: EventLog, head: Position): AsyncIterable<BackupRecord> {
  if (head === START) return;
  for await (const page of log.subscribe(START, new AbortController().signal)) {
    for (const { position, ...record } of page) {
      // How this log came to be is no part of its content.
      if (record.stream !== RESTORE_STREAM) yield { kind: 'record', ...record };
      if (position >= head) return;
    }
  }
}

/**
 * Copies a backup into an empty log. Until it has finished, nothing else writes to the log and no read is served.
 * One that broke off is finished by restoring the same backup again, since repeated appends add nothing.
 */
export async function restore(journal: Journal, chunks: AsyncIterable<Uint8Array>): Promise<Omit<BackupEnd, 'kind'>> {
  for await (const frame of readBackup(chunks)) {
    if (frame.kind === 'header') await begin(journal, frame);
    else if (frame.kind === 'record') await copy(journal.log, frame);
    else {
      const { records, checksum } = frame;
      await journal.decide<RestoreFinished>(
        RESTORE_STREAM,
        (history) =>
          eventsOfType(history, 'RestoreFinished')[0] ?? { type: 'RestoreFinished', data: { records, checksum } },
      );
      return { records, checksum };
    }
  }
  throw new InvalidInput('The backup is cut off');
}

async function begin(journal: Journal, { id, schemaVersions }: BackupHeader): Promise<void> {
  const known = new Map<string, number>(Object.entries(SCHEMA_VERSIONS));
  const newer = Object.entries(schemaVersions).find(([type, version]) => version > (known.get(type) ?? 0));
  if (newer) throw new InvalidInput(`The backup has a newer format of event ${quote(newer[0])}. Upgrade resultsdb.`);
  const isEmpty = (await journal.log.head()) === START;
  await journal.decide<RestoreStarted>(RESTORE_STREAM, (history) => {
    const [started] = eventsOfType(history, 'RestoreStarted');
    if (!started && isEmpty) return { type: 'RestoreStarted', data: { backupId: id } };
    if (!started || history.length > 1)
      throw new Conflict('The event log is not empty. Restore into a new, empty store');
    if (started.data.backupId === id) return started;
    throw new Conflict(
      'The restore of another backup broke off here. Finish that one, or restore into a new, empty store',
    );
  });
}

async function copy(log: EventLog, { kind, stream, revision, ...record }: BackupRecord): Promise<void> {
  try {
    await log.append(stream, revision, record);
  } catch (error) {
    if (!(error instanceof RevisionConflict)) throw error;
    throw new Conflict('Something else wrote to the event log as the restore began. Restore into a new, empty store');
  }
}
