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
}

export const MAX_APPEND_SIZE = 1024 * 1024;

export const sizeOf = ({ data, metadata, type }: ProposedEvent) => data.length + metadata.length + 2 * type.length;

/** EventStoreDB's rules for storing events, in memory. */
export class StandInStore {
  readonly all: StoredEvent[] = [];
  private readonly streams = new Map<string, StoredEvent[]>();
  /** Past 2^53, so that a position handled as a JavaScript number goes wrong. */
  private offset = 2n ** 53n + 1n;
  private appends = 0;

  constructor() {
    this.addForeign('$users');
  }

  stream(name: string) {
    return this.streams.get(name) ?? [];
  }

  /** `expected` is the last revision, or -1 for no stream. Only ids are compared to tell a repeat, never content. */
  append(stream: string, expected: number, events: ProposedEvent[]): StoredEvent | 'repeat' | 'conflict' {
    const existing = this.stream(stream);
    if (expected !== existing.length - 1) {
      return events.every(({ id }, index) => existing[expected + 1 + index]?.id === id) ? 'repeat' : 'conflict';
    }
    const last = events.map((event) => this.add(stream, event)).at(-1)!;
    // `$all` also holds system events, stream metadata and other applications' events.
    if (++this.appends % 3 === 0) this.addForeign(['$stats-node', `$$${stream}`, 'orders-1'][(this.appends % 9) / 3]!);
    return last;
  }

  addForeign(stream: string) {
    const data = Buffer.from('{}');
    this.add(stream, {
      id: randomUUID(),
      type: '$foreign',
      contentType: 'application/json',
      data,
      metadata: Buffer.alloc(0),
    });
  }

  private add(stream: string, event: ProposedEvent) {
    const events = this.stream(stream);
    const stored = { ...event, stream, revision: events.length, position: this.offset };
    this.offset += BigInt(sizeOf(event) + 101);
    events.push(stored);
    this.streams.set(stream, events);
    this.all.push(stored);
    return stored;
  }
}
