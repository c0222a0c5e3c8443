import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { codeOf, messageOf, Unusable } from '@libs/support/errors';

function cannotListen(host: string, port: number, error: unknown): Unusable {
  const cause = codeOf(error) === 'EADDRINUSE' ? 'the port is in use. Choose another with --port' : messageOf(error);
  return new Unusable(`Cannot listen on ${host}:${port}: ${cause}`);
}

/** For before any other work, since the server itself listens only once it can serve reads. */
export async function refuseBusyPort(host: string, port: number): Promise<void> {
  const probe = createServer((socket) => socket.destroy()).listen({ host, port });
  await once(probe, 'listening').catch((error: unknown) => Promise.reject(cannotListen(host, port, error)));
  await once(probe.close(), 'close');
}

/** Returns the server's address. */
export async function listen(application: NestFastifyApplication, host: string, port: number): Promise<string> {
  try {
    await application.listen({ host, port });
  } catch (error) {
    throw cannotListen(host, port, error);
  }
  const bound = application.getHttpServer().address() as AddressInfo;
  return `http://${host.includes(':') ? `[${host}]` : host}:${bound.port}`;
}
