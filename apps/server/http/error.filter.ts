import { type ArgumentsHost, Catch, ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  codeOf,
  Conflict,
  InvalidInput,
  messageOf,
  NotFound,
  TooLarge,
  Unavailable,
  Unusable,
} from '@libs/support/errors';
import { sendError } from './error-response';

const STATUSES = [
  [TooLarge, 413],
  [InvalidInput, 400],
  [NotFound, 404],
  [Conflict, 409],
  [Unavailable, 503],
  [Unusable, 503],
] as const;

@Catch()
export class ErrorFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<FastifyRequest>();
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    if (request.is404) return refuseUnknownRoute(request, reply);
    const known = STATUSES.find(([type]) => error instanceof type)?.[1];
    if (known) return sendError(request, reply, known, messageOf(error));
    if (error instanceof HttpException && error.getStatus() < 500) {
      return sendError(request, reply, error.getStatus(), error.message);
    }
    if (codeOf(error) === 'ECONNRESET') return sendError(request, reply, 400, 'The connection closed during the body');
    request.log.error({ err: error, route: request.routeOptions.url }, 'A request failed');
    sendError(request, reply, 500, `The server failed. Its log has the cause, under the request id ${request.id}.`);
  }
}

/** The query is never repeated in the message: it may hold a key. */
function refuseUnknownRoute(request: FastifyRequest, reply: FastifyReply): void {
  const url = request.url.split('?')[0]!;
  const allowed = (['GET', 'POST', 'PUT'] as const).filter(
    (method) => method !== request.method && request.server.findRoute({ method, url }),
  );
  if (allowed.length === 0) {
    return sendError(request, reply, 404, 'There is no such route. /api/openapi.json lists those that exist.');
  }
  reply.header('allow', allowed.join(', '));
  sendError(request, reply, 405, `This route takes ${allowed.join(' or ')}, not ${request.method}`);
}
