import { open } from 'node:fs/promises';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, type Zlib } from 'node:zlib';
import { compressionOf } from '@libs/support/compression';
import { InvalidInput } from '@libs/support/errors';
import { detectEncoding } from '@libs/support/json/text-encoding';
import { fileProblem } from '../files';
import { type Entry, isDocument, splitItems, splitLines } from './split-entries';

export interface FileEntry extends Entry {
  /** How much of the file has been read, from 0 to 1. Always 0 for a pipe. */
  progress: number;
}

const CHUNK_BYTES = 256 * 1024;
const PEEK_BYTES = 4096;

/** Streams the uploads of a file, or of standard input for "-". It may be gzip or brotli, and UTF-8 or UTF-16. */
export async function* readEntries(file: string): AsyncIterable<FileEntry> {
  let line = 0;
  try {
    const { stream, size } = await openInput(file);
    const { chunks, consumed } = await decompressed(file, stream);
    const { start, all } = await peek(asUtf8(chunks));
    for await (const entry of (isDocument(start) ? splitItems : splitLines)(all)) {
      line = entry.line;
      yield { ...entry, progress: size > 0 ? consumed() / size : 0 };
    }
  } catch (error) {
    throw new InvalidInput(`Cannot read ${file}${line > 0 ? ` after line ${line}` : ''}: ${fileProblem(error)}`);
  }
}

async function openInput(file: string): Promise<{ stream: Readable; size: number }> {
  if (file === '-') return { stream: process.stdin, size: 0 };
  const handle = await open(file);
  return { stream: handle.createReadStream({ highWaterMark: CHUNK_BYTES }), size: (await handle.stat()).size };
}

async function decompressed(
  file: string,
  stream: AsyncIterable<Buffer>,
): Promise<{ chunks: AsyncIterable<Buffer>; consumed: () => number }> {
  const { start, all } = await peek(stream);
  const options = { chunkSize: CHUNK_BYTES };
  let decoder: (Transform & Zlib) | undefined;
  const compression = compressionOf(start);
  if (compression === 'gzip') decoder = createGunzip(options);
  else if (compression === 'br' || /\.br$/i.test(file)) decoder = createBrotliDecompress(options);
  // An error destroys the decoder, and so reaches whoever reads from it.
  if (decoder)
    return { chunks: pipeline(inSlices(all), decoder, () => undefined), consumed: () => decoder.bytesWritten };
  let consumed = 0;
  async function* counting(): AsyncIterable<Buffer> {
    for await (const chunk of all) {
      consumed += chunk.length;
      yield chunk;
    }
  }
  return { chunks: counting(), consumed: () => consumed };
}

/** Results compress a hundredfold, so a decoder is fed little at a time. */
async function* inSlices(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += 16_384) yield chunk.subarray(at, at + 16_384);
}

async function* asUtf8(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const { start, all } = await peek(chunks);
  const encoding = detectEncoding(start);
  if (encoding === 'utf-8') {
    yield* all;
    return;
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  for await (const chunk of all) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

/** The start of a stream, and the whole stream again. */
async function peek(chunks: AsyncIterable<Buffer>): Promise<{ start: Buffer; all: AsyncIterable<Buffer> }> {
  const iterator = chunks[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  while (start.length < PEEK_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  async function* all(): AsyncIterable<Buffer> {
    try {
      yield start;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { start, all: all() };
}
