import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { escapeHtml } from '@libs/support/markup';
import { noteRefusal } from './request-log';

const RETRY_AFTER_SECONDS = 2;

/** WebKit's uploader crashes on a JSON error without a `description`. */
function errorBody(status: number, description: string): string {
  return JSON.stringify({ status: 'error', error: STATUS_CODES[status], description });
}

/** For when there is no request to answer, or it will never be whole. */
export function endWithError(socket: Socket, status: number, description: string): void {
  if (!socket.writable) return void socket.destroy();
  const body = errorBody(status, description);
  const headers = `Content-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}\r\nConnection: close`;
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${body}`, () => socket.destroy());
}

export function sendError(request: FastifyRequest, reply: FastifyReply, status: number, description: string): void {
  noteRefusal(request, status, description);
  reply.status(status);
  if (status === 503) reply.header('retry-after', RETRY_AFTER_SECONDS);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (/^\/api(?:[/?]|$)/.test(request.url)) {
    reply.type('application/json; charset=utf-8').send(errorBody(status, description));
  } else {
    reply.type('text/html; charset=utf-8').send(errorPage(`${status} ${STATUS_CODES[status]}`, description));
  }
}

function errorPage(title: string, description: string): string {
  const text = escapeHtml(description);
  return `<!doctype html><html lang="en"><title>${title}</title><h1>${title}</h1><p>${text}</p></html>\n`;
}
