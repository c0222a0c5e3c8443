import type { Socket } from 'node:net';
import { constants } from 'node:zlib';
import compress from '@fastify/compress';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { type FastifyInstance, type FastifyReply, type FastifyRequest, LogController } from 'fastify';
import type { Logger } from 'pino';
import { LIMITS, type Limits } from '@libs/domain/limits';
import { codeOf } from '@libs/support/errors';
import { Metrics } from '../runtime/health/metrics';
import { endWithError, sendError } from './error-response';
import { normaliseUrl } from './normalise-url';
import { logRequests, requestIdOf } from './request-log';
import { dropSlowClients } from './slow-clients';

/** Room for the longest test name, percent-encoded. */
const HEADER_BYTES = 4 * LIMITS.testNameBytes;

export function createFastifyAdapter(logger: Logger, metrics: Metrics, { slowSeconds }: Limits): FastifyAdapter {
  const adapter = new FastifyAdapter({
    loggerInstance: logger.child({}, { level: 'warn' }),
    genReqId: requestIdOf,
    // Its own lines would show the query, which may hold a key.
    logController: new LogController({ disableRequestLogging: true }),
    http: {
      maxHeaderSize: HEADER_BYTES,
      headersTimeout: slowSeconds * 1000,
      requestTimeout: 0,
      connectionsCheckingInterval: 1000,
    },
    routerOptions: { maxParamLength: HEADER_BYTES },
    // WebKit's uploaders never retry, so a request that arrives during shutdown is served.
    return503OnClosing: false,
    rewriteUrl: ({ url = '/' }) => normaliseUrl(url),
    frameworkErrors: (_error: Error, request: FastifyRequest, reply: FastifyReply) =>
      sendError(request, reply, 400, 'The path is not valid percent-encoded UTF-8'),
    clientErrorHandler: refuseBadHttp,
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  logRequests(fastify, logger, metrics);
  dropSlowClients(fastify, slowSeconds);
  leaveBodiesUnread(fastify);
  allowReadsFromAnyOrigin(fastify);
  void fastify.register(compress, {
    encodings: ['br', 'gzip', 'deflate'],
    globalDecompression: false,
    brotliOptions: { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } },
    zlibOptions: { level: 1 },
  });
  return adapter;
}

/** Clients label JSON with any content type, or none. Each route reads its own body, once it knows that it wants it. */
function leaveBodiesUnread(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (_request, _stream, done) => done(null));
  fastify.addHook('onRequest', ({ headers }, _reply, done) => {
    if (!/^multipart\/form-data;/i.test(headers['content-type'] ?? '')) delete headers['content-type'];
    done();
  });
}

function allowReadsFromAnyOrigin(fastify: FastifyInstance): void {
  fastify.addHook('onRequest', ({ method }, reply, done) => {
    reply.header('x-content-type-options', 'nosniff');
    if (method === 'GET' || method === 'HEAD' || method === 'OPTIONS') {
      reply.headers({
        'access-control-allow-origin': '*',
        'access-control-expose-headers': 'Retry-After, X-Request-Id',
      });
    }
    if (method !== 'OPTIONS') return done();
    const preflight = {
      'access-control-allow-methods': 'GET, HEAD',
      'access-control-allow-headers': 'Authorization, Content-Type',
      'access-control-max-age': 7200,
    };
    void reply.status(204).headers(preflight).send();
  });
}

function refuseBadHttp(error: Error, socket: Socket): void {
  const [status, description] =
    codeOf(error) === 'HPE_HEADER_OVERFLOW'
      ? [431, `The address and headers are larger than the limit of ${HEADER_BYTES} bytes`]
      : codeOf(error) === 'ERR_HTTP_REQUEST_TIMEOUT'
        ? [408, 'The headers took longer to arrive than the limit (slowSeconds)']
        : [400, `The request is not valid HTTP: ${error.message}`];
  endWithError(socket, status, description);
}
