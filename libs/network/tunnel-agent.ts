import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { ProxyUnreachable, TunnelRefused } from './connection-errors';
import type { Proxy } from './proxy-settings';

const CONNECT_TIMEOUT_MS = 30_000;

type ConnectOptions = Parameters<HttpsProxyAgent<string>['connect']>[1];

/** Takes one request through a proxy's CONNECT tunnel, and tells the proxy's failures from the server's. */
export class TunnelAgent extends HttpsProxyAgent<string> {
  constructor(
    proxy: Proxy,
    private readonly signal?: AbortSignal,
  ) {
    super(proxy.url, { headers: proxy.headers });
  }

  override async connect(request: ClientRequest, options: ConnectOptions): Promise<Socket> {
    // Until the tunnel stands the request has no socket, so neither its timeout nor its signal could end the wait.
    const waiting = new AbortController();
    const giveUp = (): void => waiting.abort();
    const timer = setTimeout(giveUp, CONNECT_TIMEOUT_MS);
    this.signal?.addEventListener('abort', giveUp);
    Object.assign(this.connectOpts, { signal: waiting.signal });

    let status = 0;
    request.once('proxyConnect', ({ statusCode }: { statusCode: number }) => (status = statusCode));
    // The library would check the certificate of a server that has only an IP address against the proxy's name.
    const identity = {
      checkServerIdentity: (_: string, certificate: PeerCertificate) => checkServerIdentity(options.host!, certificate),
    };
    let socket: Socket;
    try {
      socket = await super.connect(request, { ...options, ...identity });
    } catch (error) {
      throw new ProxyUnreachable(waiting.signal.aborted ? { code: 'ETIMEDOUT', message: 'no answer' } : error);
    } finally {
      clearTimeout(timer);
      this.signal?.removeEventListener('abort', giveUp);
    }
    if (status === 200) return socket;
    // The library would hand on the proxy's page as if it were the server's answer.
    socket.destroy();
    throw new TunnelRefused(status);
  }
}
