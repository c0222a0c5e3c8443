import http, { type ClientRequest, type OutgoingHttpHeaders } from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import { urlToHttpOptions } from 'node:url';
import { hostOf, type Proxy } from './proxy-settings';
import { TunnelAgent } from './tunnel-agent';

export interface RequestOptions {
  method: string;
  headers: OutgoingHttpHeaders;
  signal?: AbortSignal;
}

/** Not Node's global agents, which NODE_USE_ENV_PROXY would send through the proxy a second time. */
const REUSE = { keepAlive: true, timeout: 5000 };
const AGENTS = { http: new http.Agent(REUSE), https: new https.Agent(REUSE) };

/** Starts a request, through the proxy if there is one. The caller writes the body, and ends it. */
export function openRequest(target: URL, options: RequestOptions, proxy: Proxy | undefined): ClientRequest {
  if (!proxy) return direct(target, options);
  if (target.protocol === 'https:')
    return https.request(target, { ...options, agent: new TunnelAgent(proxy, options.signal) });
  // Proxies seldom allow a tunnel to a port other than 443, so plain HTTP is handed over with its whole address.
  return direct(proxy.url, {
    ...options,
    path: target.origin + target.pathname + target.search,
    auth: urlToHttpOptions(target).auth,
    headers: { ...options.headers, ...proxy.headers, host: target.host },
    // Node would take it from the Host header, which names the server.
    servername: isIP(hostOf(proxy.url)) ? '' : hostOf(proxy.url),
  });
}

function direct(url: URL, options: https.RequestOptions): ClientRequest {
  return url.protocol === 'https:'
    ? https.request(url, { ...options, agent: AGENTS.https })
    : http.request(url, { ...options, agent: AGENTS.http });
}
