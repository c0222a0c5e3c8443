import type { IncomingMessage } from 'node:http';
import { InvalidInput, TooLarge } from '@libs/support/errors';
import type { NamedLimit } from '@libs/support/size-limits';

/** Reading waits whenever `take` returns a promise. After a failure the rest is read and dropped, so that the refusal reaches the client. */
export function readBody(
  request: IncomingMessage,
  limit: NamedLimit,
  take: (chunk: Buffer) => Promise<void> | undefined,
): Promise<void> {
  return new Promise((done, fail) => {
    let size = 0;
    let taking: Promise<unknown> | undefined;
    const stop = (error: Error): void => {
      request.off('data', onData).resume();
      void Promise.resolve(taking).then(() => fail(error));
    };
    const tooLarge = (): void =>
      stop(new TooLarge(`The body is larger than the limit of ${limit.bytes} bytes (${limit.name})`));
    const cutOff = (): void =>
      void (request.readableEnded || stop(new InvalidInput('The connection closed during the body')));
    function onData(chunk: Buffer): void {
      if ((size += chunk.length) > limit.bytes) return tooLarge();
      const pending = take(chunk);
      if (!pending) return;
      request.pause();
      taking = pending.then(
        () => request.resume(),
        (error: Error) => {
          fail(error);
          stop(error);
        },
      );
    }
    if (request.destroyed) return cutOff();
    if (Number(request.headers['content-length']) > limit.bytes) return tooLarge();
    request.on('data', onData).on('error', cutOff).on('close', cutOff);
    request.on('end', () => void Promise.resolve(taking).then(() => done()));
  });
}
