import type { IncomingMessage } from 'node:http';
import { InvalidInput, TooLarge } from '@libs/domain/errors';

export const bodyTooLarge = (limit: number): TooLarge =>
  new TooLarge(`The body is larger than the limit of ${limit} bytes`);

/** A request's body as it arrived. Each chunk has its memory to itself, so it can be handed to another thread. */
export function readChunks(request: IncomingMessage, limit: number): Promise<Uint8Array[]> {
  return new Promise((done, fail) => {
    const cutOff = (): void => {
      if (!request.readableEnded) fail(new InvalidInput('The connection closed during the body'));
    };
    if (request.destroyed) return cutOff();
    if (Number(request.headers['content-length']) > limit) return fail(bodyTooLarge(limit));
    const chunks: Uint8Array[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit)
        return void chunks.push(chunk.length === chunk.buffer.byteLength ? chunk : new Uint8Array(chunk));
      // The rest is read and dropped, so that the refusal reaches the client.
      chunks.length = 0;
      fail(bodyTooLarge(limit));
    });
    request
      .on('end', () => done(chunks))
      .on('error', cutOff)
      .on('close', cutOff);
  });
}
