import type { FastifyInstance } from 'fastify';
import { endWithError } from './error-response';
import { noteRefusal } from './request-log';

const LEAST_BYTES_A_SECOND = 1000;
/** An answer may be piped into something that takes its time. */
const TIMES_LONGER_FOR_READING = 10;

/** Drops clients that trickle a body or stop reading an answer. One that the server keeps waiting is never at fault. */
export function dropSlowClients(fastify: FastifyInstance, slowSeconds: number): void {
  fastify.addHook('onRequest', (incoming, { raw: response }, done) => {
    const { raw: request, method } = incoming;
    const { socket } = request;
    response.setTimeout(
      slowSeconds * 1000 * TIMES_LONGER_FOR_READING,
      () => socket.writableLength > 0 && socket.destroy(),
    );
    if (method === 'GET' && !request.headers['content-length'] && !request.headers['transfer-encoding']) return done();

    let [bytesBefore, wasHeldBack] = [socket.bytesRead, false];
    request.on('resume', () => (wasHeldBack ||= request.readableDidRead));
    const watch = setInterval(() => {
      if (request.complete || socket.destroyed) return clearInterval(watch);
      const isHeldBack = wasHeldBack || (request.isPaused() && request.readableLength > 0);
      if (!isHeldBack && socket.bytesRead - bytesBefore < LEAST_BYTES_A_SECOND * slowSeconds) {
        const description = `The body came slower than the limit of ${LEAST_BYTES_A_SECOND} bytes a second, over ${slowSeconds} s (slowSeconds)`;
        noteRefusal(incoming, 408, description);
        return response.headersSent ? void socket.destroy() : endWithError(socket, 408, description);
      }
      [bytesBefore, wasHeldBack] = [socket.bytesRead, false];
    }, slowSeconds * 1000).unref();
    request.once('close', () => clearInterval(watch));
    done();
  });
}
