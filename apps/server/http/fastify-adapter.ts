import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { constants } from 'node:zlib';
import compress from '@fastify/compress';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import {
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  LogController,
} from 'fastify';
import { codeOf } from '@libs/domain/errors';
import { LIMITS } from '@libs/domain/limits';
import { errorBody, sendError } from './error-response';
import { normaliseUrl } from './normalise-url';

/** Room for the longest test name, percent-encoded. */
const HEADER_BYTES = 4 * LIMITS.testNameBytes;

export function createFastifyAdapter(logger: FastifyBaseLogger): FastifyAdapter {
  const adapter = new FastifyAdapter({
    loggerInstance: logger.child({}, { level: 'warn' }),
    // A query string may hold a key, so requests are not logged.
    logController: new LogController({ disableRequestLogging: true }),
    http: { maxHeaderSize: HEADER_BYTES },
    routerOptions: { maxParamLength: HEADER_BYTES },
    // WebKit's uploaders never retry, so a request that arrives during shutdown is served.
    return503OnClosing: false,
    rewriteUrl: ({ url = '/' }) => normaliseUrl(url),
    frameworkErrors: (_error: Error, request: FastifyRequest, reply: FastifyReply) =>
      sendError(request, reply, 400, 'The path is not valid percent-encoded UTF-8'),
    clientErrorHandler: refuseBadHttp,
  });
  const fastify = adapter.getInstance<FastifyInstance>();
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
      reply.headers({ 'access-control-allow-origin': '*', 'access-control-expose-headers': 'Retry-After' });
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
        ? [408, 'The request took too long to arrive']
        : [400, `The request is not valid HTTP: ${error.message}`];
  if (!socket.writable) return void socket.destroy();
  const body = errorBody(status, description);
  const headers = `Content-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}\r\nConnection: close`;
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${body}`, () => socket.destroy());
}
