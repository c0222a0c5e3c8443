import { type RulesHistory, rulesHistoryOf } from '@libs/domain/classification/rules-history';
import { Unavailable } from '@libs/domain/errors';
import {
  type DomainEvent,
  RESTORE_STREAM,
  RULES_STREAM,
  SCHEMA_VERSIONS,
  upcast,
  type UploadReceived,
} from '@libs/domain/events';
import { type EventLog, type LogRecord, MAX_APPEND_BYTES, type Position, RevisionConflict, START } from './event-log';
import { loadParts, PART_TYPE, storeParts } from './parts';
import { recordId } from './record-id';

/** An event that is in the log. */
export type Stored<Event extends DomainEvent = DomainEvent> = Event & {
  id: string;
  stream: string;
  revision: number;
  position: Position;
  loadAttachment(): Promise<Uint8Array>;
};

/** What a record's JSON holds. Whatever did not fit is named by the digest of its parts. */
interface Envelope {
  data?: unknown;
  dataParts?: string;
  attachmentParts?: string;
}

const INLINE_DATA_BYTES = 64_000;
const INLINE_ATTACHMENT_BYTES = MAX_APPEND_BYTES - INLINE_DATA_BYTES - 1000;

/** The log as typed events of any size. */
export class Journal {
  private isPastRestoring = false;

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

  async read(stream: string): Promise<Stored[]> {
    const events = await Promise.all((await this.log.readStream(stream)).map((record) => this.decode(record)));
    return events.filter((event) => event !== undefined);
  }

  /** An upload that another event or a read model refers to. */
  async readUpload(stream: string, id: string): Promise<Stored<UploadReceived>> {
    const upload = eventsOfType(await this.read(stream), 'UploadReceived').find((event) => event.id === id);
    if (!upload) throw new Error(`Upload ${id} is missing from stream ${stream}`);
    return upload;
  }

  /**
   * Lets `decide` look at a stream and return either a new event, which is appended, or one from the history that
   * already says the same. If another writer gets in between, it decides again.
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
    for (;;) {
      const history = await this.read(stream);
      const event = decide(history);
      if (!event || 'position' in event) return event;
      try {
        return await this.append(stream, history.length, event, attachment);
      } catch (error) {
        if (!(error instanceof RevisionConflict)) throw error;
      }
    }
  }

  /** Undefined for a part, which means nothing by itself. */
  async decode(record: LogRecord): Promise<Stored | undefined> {
    if (record.type === PART_TYPE) return undefined;
    const { id, stream, revision, position, attachment } = record;
    const { data, dataParts, attachmentParts } = JSON.parse(record.data) as Envelope;
    const whole: unknown = dataParts ? JSON.parse((await loadParts(this.log, dataParts)).toString()) : data;
    const loadAttachment = async (): Promise<Uint8Array> =>
      attachmentParts ? loadParts(this.log, attachmentParts) : (attachment ?? new Uint8Array());
    return { ...upcast(record.type, record.schemaVersion, whole), id, stream, revision, position, loadAttachment };
  }

  private async append<Event extends DomainEvent>(
    stream: string,
    revision: number,
    event: Event,
    attachment?: Uint8Array,
  ): Promise<Stored<Event>> {
    const json = Buffer.from(JSON.stringify(event.data));
    const envelope: Envelope =
      json.length > INLINE_DATA_BYTES ? { dataParts: await storeParts(this.log, json) } : { data: event.data };
    if (attachment && attachment.length > INLINE_ATTACHMENT_BYTES) {
      envelope.attachmentParts = await storeParts(this.log, attachment);
    }
    const data = JSON.stringify(envelope);
    const id = recordId(stream, revision, event.type + data);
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

export function eventsOfType<Type extends DomainEvent['type']>(
  history: readonly Stored[],
  type: Type,
): Extract<Stored, { type: Type }>[] {
  return history.filter((event): event is Extract<Stored, { type: Type }> => event.type === type);
}
