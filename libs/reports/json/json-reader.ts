import type { Span } from '@libs/support/bytes';
import { InvalidInput } from '@libs/support/errors';
import { CLOSE_ARRAY, type JsonCursor, OPEN_ARRAY, OPEN_OBJECT } from '@libs/support/json/json-cursor';

/** A value in a JSON text whose syntax has been checked. Only what a reader asks for is built. */
export class JsonNode {
  constructor(
    private readonly cursor: JsonCursor,
    readonly span: Span,
  ) {}

  get isObject(): boolean {
    return this.cursor.bytes[this.span.start] === OPEN_OBJECT;
  }

  get isList(): boolean {
    return this.cursor.bytes[this.span.start] === OPEN_ARRAY;
  }

  /** Of any size: a failure's message may be huge. */
  value(): unknown {
    return JSON.parse(this.cursor.bytes.toString('utf8', this.span.start, this.span.end));
  }

  /** In the order written, a repeated key included. None unless it is an object. */
  entries(): [string, JsonNode][] {
    const { cursor } = this;
    const entries: [string, JsonNode][] = [];
    cursor.at = this.span.start;
    if (this.isObject) cursor.forEachMember((key) => entries.push([key, new JsonNode(cursor, cursor.spanOfValue(1))]));
    return entries;
  }

  members(): Map<string, JsonNode> {
    return new Map(this.entries());
  }

  *items(): Iterable<JsonNode> {
    const { cursor } = this;
    cursor.at = this.span.start + 1;
    for (let hasNext = this.isList && !cursor.take(CLOSE_ARRAY); hasNext; hasNext = cursor.hasNext(CLOSE_ARRAY)) {
      const span = cursor.spanOfValue(1);
      yield new JsonNode(cursor, span);
      cursor.at = span.end;
    }
  }

  fault(cause: string): InvalidInput {
    return new InvalidInput(`line ${this.cursor.lineAt(this.span.start)}: ${cause}`);
  }
}

export const asText = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** A count or a duration, which some tools put in quotes. */
export function asAmount(value: unknown): number | undefined {
  const amount = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  return typeof amount === 'number' && Number.isFinite(amount) && amount >= 0 ? amount : undefined;
}
