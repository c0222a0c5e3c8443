import type { AddressInfo } from 'node:net';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { codeOf, messageOf, Unusable } from '@libs/domain/errors';

const DRAIN_MS = 60_000;

/** Returns the server's address. */
export async function listen(application: NestFastifyApplication, host: string, port: number): Promise<string> {
  try {
    await application.listen({ host, port });
  } catch (error) {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'the port is in use. Choose another with --port' : messageOf(error);
    throw new Unusable(`Cannot listen on ${host}:${port}: ${cause}`);
  }
  const bound = application.getHttpServer().address() as AddressInfo;
  return `http://${host.includes(':') ? `[${host}]` : host}:${bound.port}`;
}

/** Takes no new connections, and lets the requests in flight finish. */
export async function drain(application: NestFastifyApplication): Promise<void> {
  const server = application.getHttpServer();
  // A kept-alive connection stays open after its last answer, and would hold the server up for over a minute.
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  try {
    await application.close();
  } finally {
    clearInterval(sweep);
    clearTimeout(deadline);
  }
}
