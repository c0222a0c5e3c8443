import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { newId } from '@libs/support/ids';
import { Metrics } from '../runtime/health/metrics';

/** A caller's own id is kept, so that one request can be followed through a proxy. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:-]{1,64}$/.test(given) ? given : newId();
}

/** A query may hold a key, and an archive's ticket is as good as one. */
const pathToLog = (url: string): string =>
  url
    .split('?', 1)[0]!
    .replace(/^(\/archive-files\/)[^/]*/, '$1…')
    .slice(0, 300);

const refusals = new WeakMap<FastifyRequest, { status: number; description: string }>();

/** What the client was told. The first counts: dropping a slow client also fails the handler that was reading it. */
export function noteRefusal(request: FastifyRequest, status: number, description: string): void {
  if (!refusals.has(request)) refusals.set(request, { status, description });
}

/** One line for each request. Reads that went well are many, so they are logged only at the debug level. */
export function logRequests(fastify: FastifyInstance, logger: Logger, metrics: Metrics): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    const started = performance.now();
    reply.header('x-request-id', request.id);
    reply.raw.once('close', () => {
      const { id: reqId, method, url, routeOptions } = request;
      const refusal = refusals.get(request);
      // 499 is nginx's number for a client that left first.
      const status = refusal?.status ?? (reply.raw.headersSent ? reply.statusCode : 499);
      const ms = performance.now() - started;
      metrics.observeRequest({ method, route: routeOptions.url ?? 'unknown', status }, ms / 1000);
      const isRoutine =
        ['GET', 'HEAD', 'OPTIONS'].includes(method) && (status < 400 || status === 404 || status === 499);
      logger[isRoutine ? 'debug' : 'info'](
        { reqId, method, path: pathToLog(url), status, ms: Math.round(ms), error: refusal?.description },
        'request',
      );
    });
    done();
  });
}
