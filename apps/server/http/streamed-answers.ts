import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { StreamableFile } from '@nestjs/common';
import type { AnswerOf, Route } from '@libs/api/declaring/route';
import type { StreamedGroups } from '@libs/read-models/shared/runs/stream-histories';

export type Chunks = AsyncIterable<string | Buffer>;

/** JSON that is sent in pieces. `value` is never set: it lets the compiler hold the stream against a route's answer. */
export type StreamedJson<Value> = StreamableFile & { readonly value: Value };
export type StreamedAnswer<R extends Route> = StreamedJson<AnswerOf<R>>;

const PIECE_BYTES = 512 * 1024;
const PAGE_ITEMS = 1000;

/**
 * Sends an answer of any size as the client takes it. Nothing is sent before the first piece is ready, so an early
 * error still gets its status, and a small answer goes out whole. A later error breaks the connection.
 */
export async function streamed(chunks: Chunks, type = 'application/json; charset=utf-8'): Promise<StreamableFile> {
  const iterator = chunks[Symbol.asyncIterator]();
  const nextPiece = async (): Promise<{ bytes: Buffer; isLast: boolean }> => {
    const parts: Buffer[] = [];
    for (let length = 0; length < PIECE_BYTES; length += parts.at(-1)!.length) {
      const next = await iterator.next();
      if (next.done) return { bytes: Buffer.concat(parts), isLast: true };
      parts.push(typeof next.value === 'string' ? Buffer.from(next.value) : next.value);
    }
    return { bytes: Buffer.concat(parts), isLast: false };
  };
  let piece = await nextPiece();
  if (piece.isLast) return new StreamableFile(piece.bytes, { type });
  async function* pieces(): AsyncIterable<Buffer> {
    try {
      for (; !piece.isLast; piece = await nextPiece()) {
        yield piece.bytes;
        // A fast client would otherwise keep this thread to itself.
        await nextTurn();
      }
      yield piece.bytes;
    } finally {
      await iterator.return?.();
    }
  }
  return new StreamableFile(Readable.from(pieces(), { objectMode: false }), { type });
}

/** The caller vouches that the stream spells a `Value`. */
export const asJsonOf = <Value>(stream: Promise<StreamableFile>): Promise<StreamedJson<Value>> =>
  stream as Promise<StreamedJson<Value>>;

const itemsJson = (items: readonly unknown[]): string => JSON.stringify(items).slice(1, -1);

/** `[{configuration, results}, …]`, leaving out groups that have no rows. */
export function groupsAsJson<Row, Of, Field extends string = 'results'>(
  groups: StreamedGroups<Row, Of>,
  field?: Field,
): Promise<StreamedJson<({ configuration: Of } & Record<NoInfer<Field>, Row[]>)[]>> {
  async function* chunks(): Chunks {
    let beforeGroup = '[';
    for await (const { configuration, pages } of groups) {
      let beforeRows = `${beforeGroup}{"configuration":${JSON.stringify(configuration)},"${field ?? 'results'}":[`;
      for await (const rows of pages) {
        if (rows.length === 0) continue;
        yield beforeRows + itemsJson(rows);
        [beforeGroup, beforeRows] = [']},', ','];
      }
    }
    yield beforeGroup === '[' ? '[]' : ']}]';
  }
  return asJsonOf(streamed(chunks()));
}

/** A list that may be too long to make one string of. */
export function listAsJson<Item>(items: readonly Item[]): Promise<StreamedJson<Item[]>> {
  function* chunks(): Iterable<string> {
    yield '[';
    for (let start = 0; start < items.length; start += PAGE_ITEMS) {
      yield (start > 0 ? ',' : '') + itemsJson(items.slice(start, start + PAGE_ITEMS));
    }
    yield ']';
  }
  return asJsonOf(streamed(Readable.from(chunks(), { highWaterMark: 1 })));
}
