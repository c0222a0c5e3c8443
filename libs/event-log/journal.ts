import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type RulesHistory, rulesHistoryOf } from '@libs/domain/classification/rules-history';
import {
  type DomainEvent,
  RESTORE_STREAM,
  RULES_STREAM,
  SCHEMA_VERSIONS,
  upcast,
  type UploadReceived,
} from '@libs/domain/events';
import { digestOfBytes } from '@libs/support/digest';
import { messageOf, Unavailable, Unusable } from '@libs/support/errors';
import { isObject } from '@libs/support/json/values';
import {
  type EventLog,
  type LogRecord,
  MAX_APPEND_BYTES,
  nextRevision,
  type Position,
  RepeatOfDeleted,
  RevisionConflict,
  START,
  UNREADABLE_TYPE,
} from './event-log';
import { loadParts, PART_TYPE, storeParts } from './parts';
import { recordId } from './record-id';
import { StreamQueue } from './stream-queue';

/** An event that is in the log. */
export type Stored<Event extends DomainEvent = DomainEvent> = Event & {
  id: string;
  stream: string;
  revision: number;
  position: Position;
  loadAttachment(): Promise<Uint8Array>;
};

/** A record that is damaged, or that something else wrote. No version of resultsdb could read it. */
export class UnreadableRecord extends Error {}

/** What a record's JSON holds. Whatever did not fit is named by the digest of its parts. */
interface Envelope {
  data?: unknown;
  dataParts?: string;
  attachmentParts?: string;
  /** Only in an unreadable record. */
  cause?: string;
}

const INLINE_DATA_BYTES = 64_000;
const INLINE_ATTACHMENT_BYTES = MAX_APPEND_BYTES - INLINE_DATA_BYTES - 1000;
/** After a conflict, a read can lack the other writer's event until the server has indexed it. */
const STALE_READ_DELAYS_MS = [10, 20, 50, 100, 200, 500, 1000, 2000, 4000];

/** The log as typed events of any size. */
export class Journal {
  private isPastRestoring = false;
  private readonly queue = new StreamQueue();

  constructor(readonly log: EventLog) {}

  /** A restore counts as making another log, so that no generation from before it is used. */
  async identity(): Promise<string> {
    const [identity, restore] = await Promise.all([this.log.identity(), this.restoreState()]);
    return restore === 'none' ? identity : `${identity}, restored`;
  }

  async restoreState(): Promise<'none' | 'unfinished' | 'finished'> {
    const last = (await this.read(RESTORE_STREAM)).at(-1);
    return !last ? 'none' : last.type === 'RestoreFinished' ? 'finished' : 'unfinished';
  }

  /** A restore can begin only on an empty log, so once there is anything else this costs nothing. */
  async refuseWhileRestoring(): Promise<void> {
    if (this.isPastRestoring) return;
    const isEmpty = (await this.log.head()) === START;
    if ((await this.restoreState()) === 'unfinished') {
      throw new Unavailable('A backup is being restored. If that broke off, restore the same backup again');
    }
    this.isPastRestoring = !isEmpty;
  }

  async rulesHistory(): Promise<RulesHistory> {
    return rulesHistoryOf(await this.read(RULES_STREAM));
  }

  /** Leaves out what cannot be read. The projector reports that. */
  async read(stream: string): Promise<Stored[]> {
    return this.readableIn(await this.log.readStream(stream));
  }

  /** An upload that another event or a read model refers to. */
  async readUpload(stream: string, id: string): Promise<Stored<UploadReceived>> {
    const upload = eventsOfType(await this.read(stream), 'UploadReceived').find((event) => event.id === id);
    if (!upload) throw new Error(`Upload ${id} is missing from stream ${stream}`);
    return upload;
  }

  /**
   * Lets `decide` look at a stream and return either a new event, which is appended, or one from the history that
   * already says the same. Decisions on one stream take turns. If another process gets in between, it decides again.
   */
  async decide<Event extends DomainEvent>(
    stream: string,
    decide: (history: Stored[]) => Event | Stored<Event>,
    attachment?: Uint8Array,
  ): Promise<Stored<Event>> {
    return (await this.decideIfNeeded(stream, decide, attachment))!;
  }

  /** The same, for a decision that may be to do nothing. */
  async decideIfNeeded<Event extends DomainEvent>(
    stream: string,
    decide: (history: Stored[]) => Event | Stored<Event> | undefined,
    attachment?: Uint8Array,
  ): Promise<Stored<Event> | undefined> {
    if (stream !== RESTORE_STREAM) await this.refuseWhileRestoring();
    return this.queue.run(stream, async () => {
      let [refused, staleReads, salt] = [-1, 0, ''];
      for (;;) {
        const records = await this.log.readStream(stream);
        const revision = nextRevision(records);
        const event = decide(await this.readableIn(records));
        if (!event || 'position' in event) return event;
        try {
          return await this.append({ stream, revision, salt }, event, attachment);
        } catch (error) {
          if (!(error instanceof RevisionConflict)) throw error;
          if (error instanceof RepeatOfDeleted) salt = randomUUID();
          staleReads = revision === refused ? staleReads + 1 : 0;
          refused = revision;
          if (staleReads > STALE_READ_DELAYS_MS.length)
            throw new Unavailable(`The event log refuses appends to stream ${stream}, though it shows no newer event`);
          if (staleReads > 0) await sleep(STALE_READ_DELAYS_MS[staleReads - 1]);
        }
      }
    });
  }

  /** Undefined for a part, which means nothing by itself. */
  async decode(record: LogRecord): Promise<Stored | undefined> {
    if (record.type === PART_TYPE) return undefined;
    const { id, stream, revision, position, attachment } = record;
    const { data, dataParts, attachmentParts, cause } = JSON.parse(record.data) as Envelope;
    if (record.type === UNREADABLE_TYPE) throw new Error(cause);
    const whole: unknown = dataParts ? JSON.parse((await loadParts(this.log, dataParts)).toString()) : data;
    const event = upcast(record.type, record.schemaVersion, whole);
    if (!isObject(whole)) throw new Error(`It has the type ${record.type}, but no data`);
    const loadAttachment = async (): Promise<Uint8Array> =>
      attachmentParts ? loadParts(this.log, attachmentParts) : (attachment ?? new Uint8Array());
    return { ...event, id, stream, revision, position, loadAttachment };
  }

  /** The same, but returns what is wrong with a record. One from a newer resultsdb still fails, since an upgrade reads it. */
  tryToDecode(record: LogRecord): Promise<Stored | UnreadableRecord | undefined> {
    return this.decode(record).catch((error: unknown) => {
      if (error instanceof Unavailable || error instanceof Unusable) throw error;
      return new UnreadableRecord(messageOf(error));
    });
  }

  private async readableIn(records: readonly LogRecord[]): Promise<Stored[]> {
    return (await Promise.all(records.map((record) => this.tryToDecode(record)))).filter(isEvent);
  }

  /** Two runs can have one body, and so share a stream of parts. */
  private storeParts(bytes: Uint8Array): Promise<string> {
    const digest = digestOfBytes(bytes);
    return this.queue.run(digest, () => storeParts(this.log, bytes, digest));
  }

  /** A `salt` gives the event another id than its content would. */
  private async append<Event extends DomainEvent>(
    { stream, revision, salt }: { stream: string; revision: number; salt: string },
    event: Event,
    attachment?: Uint8Array,
  ): Promise<Stored<Event>> {
    const json = Buffer.from(JSON.stringify(event.data));
    const envelope: Envelope =
      json.length > INLINE_DATA_BYTES ? { dataParts: await this.storeParts(json) } : { data: event.data };
    if (attachment && attachment.length > INLINE_ATTACHMENT_BYTES) {
      envelope.attachmentParts = await this.storeParts(attachment);
    }
    const data = JSON.stringify(envelope);
    const id = recordId(stream, revision, event.type + data + salt);
    const position = await this.log.append(stream, revision, {
      id,
      type: event.type,
      schemaVersion: SCHEMA_VERSIONS[event.type],
      data,
      attachment: envelope.attachmentParts ? undefined : attachment,
    });
    const loadAttachment = (): Promise<Uint8Array> => Promise.resolve(attachment ?? new Uint8Array());
    return { ...event, id, stream, revision, position, loadAttachment };
  }
}

export function isEvent(decoded: Stored | UnreadableRecord | undefined): decoded is Stored {
  return decoded !== undefined && !(decoded instanceof UnreadableRecord);
}

export function eventsOfType<Type extends DomainEvent['type']>(
  history: readonly Stored[],
  type: Type,
): Extract<Stored, { type: Type }>[] {
  return history.filter((event): event is Extract<Stored, { type: Type }> => event.type === type);
}
