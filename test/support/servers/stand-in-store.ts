import { randomUUID } from 'node:crypto';

export interface ProposedEvent {
  id: string;
  type: string;
  contentType: string;
  data: Uint8Array;
  metadata: Uint8Array;
}

export interface StoredEvent extends ProposedEvent {
  stream: string;
  revision: number;
  position: bigint;
  createdAt: number;
}

interface StreamMetadata {
  $tb?: number;
  $maxAge?: number;
  $maxCount?: number;
  $acl?: { $r?: string | string[] };
}

/** The last revision that a writer has seen, or -1 for no stream. */
export type Expected = number | 'any';

export const MAX_APPEND_SIZE = 1024 * 1024;

/** The largest 64-bit number. It is a tombstone's revision, and the `$tb` of a deleted stream. */
export const DELETED = 2 ** 63;

export const sizeOf = ({ data, metadata, type }: ProposedEvent) => data.length + metadata.length + 2 * type.length;

/** An event as the server writes them: without the metadata that ours have. */
export const bareEvent = (type: string, data?: object): ProposedEvent => ({
  id: randomUUID(),
  type,
  contentType: data ? 'application/json' : 'application/octet-stream',
  data: Buffer.from(data ? JSON.stringify(data) : ''),
  metadata: Buffer.alloc(0),
});

/** EventStoreDB's rules for storing and deleting events, in memory. `stand-in.spec.ts` holds it to them. */
export class StandInStore {
  /** What is on disk, and so in `$all`. Only a scavenge takes anything out. */
  all: StoredEvent[] = [];
  /** Added to the clock, so that no test waits for `maxAge`. */
  skippedMs = 0;
  private readonly streams = new Map<string, StoredEvent[]>();
  /** Past 2^53, so that a position handled as a JavaScript number goes wrong. */
  private offset = 2n ** 53n + 1n;
  private appends = 0;

  constructor() {
    this.addForeign('$users');
  }

  lastRevision(stream: string) {
    return this.onDisk(stream).at(-1)?.revision ?? -1;
  }

  eventAt(stream: string, revision: number) {
    return this.onDisk(stream).find((event) => event.revision === revision);
  }

  metadataOf(stream: string): StreamMetadata {
    const last = this.onDisk(`$$${stream}`).at(-1);
    return last ? JSON.parse(Buffer.from(last.data).toString()) : {};
  }

  /** A stream whose events have all expired or been truncated is empty, which is not the same as not found. */
  read(stream: string): StoredEvent[] | 'not found' | 'tombstoned' {
    const last = this.lastRevision(stream);
    if (last === DELETED) return 'tombstoned';
    const { $tb = 0, $maxAge = Infinity, $maxCount = Infinity } = this.metadataOf(stream);
    if (last < 0 || $tb === DELETED) return 'not found';
    const [first, oldest] = [Math.max($tb, last + 1 - $maxCount), this.now() - 1000 * $maxAge];
    return this.onDisk(stream).filter(({ revision, createdAt }) => revision >= first && createdAt >= oldest);
  }

  /** The index in `all` of the first event after a position. */
  indexAfter(position: bigint) {
    return this.all.findLastIndex((event) => event.position <= position) + 1;
  }

  /** Only ids are compared to tell a repeat, never content, and a deleted event counts for as long as it is on disk. */
  append(
    stream: string,
    expected: Expected,
    events: ProposedEvent[],
  ): StoredEvent | 'repeat' | 'conflict' | 'tombstoned' {
    const current = this.lastRevision(stream);
    if (current === DELETED) return 'tombstoned';
    const metadata = this.metadataOf(stream);
    const isDeleted = metadata.$tb === DELETED;
    if (expected !== 'any' && expected !== current) {
      if (events.every(({ id }, index) => this.eventAt(stream, expected + 1 + index)?.id === id)) return 'repeat';
      if (!isDeleted || expected !== -1) return 'conflict';
    }
    const last = events.map((event) => this.add(stream, event)).at(-1)!;
    if (isDeleted) this.setMetadata(stream, { ...metadata, $tb: current + 1 });
    // `$all` also holds system events, stream metadata and other applications' events.
    if (++this.appends % 3 === 0) this.addForeign(['$stats-node', '$$orders-1', 'orders-1'][(this.appends % 9) / 3]!);
    return last;
  }

  setMetadata(stream: string, metadata: StreamMetadata) {
    return this.add(`$$${stream}`, bareEvent('$metadata', metadata));
  }

  delete(stream: string) {
    return this.setMetadata(stream, { ...this.metadataOf(stream), $tb: DELETED });
  }

  tombstone(stream: string) {
    return this.add(stream, bareEvent('$streamDeleted'), DELETED);
  }

  /** Drops every event that a read hides, but for the last of each stream, which holds its revision. Returns its id. */
  scavenge() {
    const scavengeId = randomUUID();
    this.add(`$scavenges-${scavengeId}`, bareEvent('$scavengeStarted', { scavengeId }));
    for (const [stream, events] of this.streams) {
      const shown = this.read(stream);
      this.streams.set(stream, Array.isArray(shown) && shown.length > 0 ? shown : events.slice(-1));
    }
    const kept = new Set([...this.streams.values()].flat());
    this.all = this.all.filter((event) => kept.has(event));
    this.add(`$scavenges-${scavengeId}`, bareEvent('$scavengeCompleted', { scavengeId, result: 'Success' }));
    return scavengeId;
  }

  addForeign(stream: string) {
    this.add(stream, bareEvent('$foreign', {}));
  }

  private onDisk(stream: string) {
    return this.streams.get(stream) ?? [];
  }

  private now() {
    return Date.now() + this.skippedMs;
  }

  private add(stream: string, event: ProposedEvent, revision = this.lastRevision(stream) + 1) {
    const events = this.onDisk(stream);
    const stored = { ...event, stream, revision, position: this.offset, createdAt: this.now() };
    this.offset += BigInt(sizeOf(event) + 101);
    events.push(stored);
    this.streams.set(stream, events);
    this.all.push(stored);
    return stored;
  }
}
