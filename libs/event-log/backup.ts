import { RESTORE_STREAM, type RestoreFinished, type RestoreStarted, SCHEMA_VERSIONS } from '@libs/domain/events';
import {
  type ArchivePiece,
  type BackupEnd,
  type BackupHeader,
  type BackupRecord,
  readBackup,
  writeBackup,
} from '@libs/support/backup-format';
import { digestOf } from '@libs/support/digest';
import { Conflict, InvalidInput, quote } from '@libs/support/errors';
import { type EventLog, type LogRecord, nextRevision, type Position, RevisionConflict, START } from './event-log';
import { eventsOfType, isEvent, type Journal } from './journal';
import { emptyPart } from './parts';

/** The files that events refer to, which are kept outside the log. */
export interface BackedUpArchives {
  /** Nothing, if it has expired. */
  contentOf(digest: string): AsyncIterable<Uint8Array>;
  putBack(content: AsyncIterable<Uint8Array>): Promise<void>;
}

/** The log as it stands now. Any prefix of it is consistent, so the server need not pause. */
export async function backUp(journal: Journal, archives?: BackedUpArchives): Promise<AsyncIterable<Buffer>> {
  await journal.refuseWhileRestoring();
  const [identity, head] = await Promise.all([journal.log.identity(), journal.log.head()]);
  const header: BackupHeader = { kind: 'header', id: digestOf(identity, head), schemaVersions: SCHEMA_VERSIONS };
  return writeBackup(header, framesUpTo(journal, head, archives));
}

async function* framesUpTo(
  journal: Journal,
  head: Position,
  archives?: BackedUpArchives,
): AsyncIterable<BackupRecord | ArchivePiece> {
  const digests = new Set<string>();
  for await (const record of recordsUpTo(journal.log, head)) {
    const { position, ...fields } = record;
    yield { kind: 'record', ...fields };
    const event = record.type === 'ArchiveReceived' ? await journal.tryToDecode(record) : undefined;
    if (isEvent(event) && event.type === 'ArchiveReceived') digests.add(event.data.digest);
  }
  for (const digest of digests) {
    let isStored = false;
    for await (const attachment of archives?.contentOf(digest) ?? []) {
      isStored = true;
      if (attachment.length > 0) yield { kind: 'archive', attachment };
    }
    if (isStored) yield { kind: 'archive' };
  }
}

async function* recordsUpTo(log: EventLog, head: Position): AsyncIterable<LogRecord> {
  if (head === START) return;
  for await (const page of log.subscribe(START, new AbortController().signal)) {
    for (const record of page) {
      // How this log came to be is no part of its content.
      if (record.stream !== RESTORE_STREAM) yield record;
      if (record.position >= head) return;
    }
  }
}

/**
 * Copies a backup into an empty log. Until it has finished, nothing else writes to the log and no read is served.
 * One that broke off is finished by restoring the same backup again, since repeated appends add nothing.
 */
export async function restore(
  journal: Journal,
  chunks: AsyncIterable<Uint8Array>,
  archives: BackedUpArchives,
): Promise<Omit<BackupEnd, 'kind'>> {
  const frames = readBackup(chunks)[Symbol.asyncIterator]();
  async function* piecesFrom(first: ArchivePiece): AsyncIterable<Uint8Array> {
    for (let piece = first; piece.attachment; piece = (await frames.next()).value as ArchivePiece)
      yield piece.attachment;
  }
  for await (const frame of { [Symbol.asyncIterator]: () => frames }) {
    if (frame.kind === 'header') await begin(journal, frame);
    else if (frame.kind === 'record') await copy(journal.log, frame);
    else if (frame.kind === 'archive') await archives.putBack(piecesFrom(frame));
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
    await log.append(stream, revision, record).catch(async (error: unknown) => {
      if (!(error instanceof RevisionConflict)) throw error;
      // A scavenge may have taken the start of the stream. Filling the gap keeps the revisions, so a repeat still adds nothing.
      for (let gap = nextRevision(await log.readStream(stream)); gap < revision; gap++)
        await log.append(stream, gap, emptyPart(stream, gap));
      await log.append(stream, revision, record);
    });
  } catch (error) {
    if (!(error instanceof RevisionConflict)) throw error;
    throw new Conflict('Something else wrote to the event log as the restore began. Restore into a new, empty store');
  }
}
