import type { IncomingMessage } from 'node:http';
import { InvalidInput, TooLarge } from '@libs/domain/errors';
import type { BodyShare } from './body-budget';

/** A request's body as it arrived. Each chunk has its memory to itself, so it can be handed to another thread. */
export function readChunks(
  request: IncomingMessage,
  share: BodyShare,
  limit: { bytes: number; name: string },
): Promise<Uint8Array[]> {
  return new Promise((done, fail) => {
    const refuse = (): void =>
      fail(new TooLarge(`The body is larger than the limit of ${limit.bytes} bytes (${limit.name})`));
    const cutOff = (): void => {
      if (!request.readableEnded) fail(new InvalidInput('The connection closed during the body'));
    };
    if (request.destroyed) return cutOff();
    if (Number(request.headers['content-length']) > limit.bytes) return refuse();

    const chunks: Uint8Array[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > limit.bytes) {
        // The rest is read and dropped, so that the refusal reaches the client.
        chunks.length = 0;
        return refuse();
      }
      chunks.push(chunk.length === chunk.buffer.byteLength ? chunk : new Uint8Array(chunk));
      // One that has all arrived takes no more room by being read.
      if (!share.take(chunk.length, () => request.resume()) && size !== Number(request.headers['content-length']))
        request.pause();
    });
    request
      .on('end', () => done(chunks))
      .on('error', cutOff)
      .on('close', cutOff);
  });
}
