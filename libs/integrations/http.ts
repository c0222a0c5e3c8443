import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { explainError, explainPage, sentencesOf, through } from '@libs/network/connection-errors';
import { openRequest } from '@libs/network/open-request';
import { type Proxy, proxyFor } from '@libs/network/proxy-settings';
import { Unavailable } from '@libs/support/errors';
import { parseOrUndefined } from '@libs/support/json/values';

const TIMEOUT_MS = 15_000;
const MOST_REDIRECTS = 3;

export interface JsonAnswer {
  status: number;
  headers: IncomingHttpHeaders;
  /** Undefined if it is not JSON. */
  body: unknown;
}

/** Never leaves the origin of `base`, which comes from the configuration, whatever a redirect or a link says. */
export async function getJson(
  base: string,
  address: string,
  headers: Record<string, string> = {},
  signal?: AbortSignal,
): Promise<JsonAnswer> {
  const target = new URL(base);
  const proxy = proxyFor(target, process.env);
  const unavailable = (why: string): Unavailable =>
    new Unavailable(`${target.origin} cannot be asked${through(proxy)}: ${why}`);
  let next = address;
  let from = `${base}/`;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    if (!URL.canParse(next, from)) throw unavailable('it points to something that is no address');
    const url = new URL(next, from);
    if (url.origin !== target.origin)
      throw unavailable(`it points to ${url.origin}, which is not in the configuration`);
    const deadline = AbortSignal.timeout(TIMEOUT_MS);
    const page = await getPage(url, headers, proxy, signal ? AbortSignal.any([signal, deadline]) : deadline).catch(
      (error: unknown) => {
        const late = `no answer in ${TIMEOUT_MS / 1000} s`;
        throw unavailable(deadline.aborted ? late : sentencesOf(explainError(error, target, proxy)));
      },
    );
    if (page.status >= 300 && page.status < 400 && page.headers.location) {
      [next, from] = [page.headers.location, url.href];
      continue;
    }
    const body = parseOrUndefined(page.text);
    const obstacle = body === undefined && explainPage(page, target, proxy);
    if (obstacle) throw unavailable(sentencesOf(obstacle));
    // The answer may be the proxy's own, which the caller would blame on the server.
    if (body === undefined && proxy && target.protocol === 'http:' && page.status >= 500)
      throw unavailable(`the answer was ${page.status}`);
    return { status: page.status, headers: page.headers, body };
  }
  throw unavailable('it redirects too often');
}

async function getPage(
  url: URL,
  given: Record<string, string>,
  proxy: Proxy | undefined,
  signal: AbortSignal,
): Promise<{ status: number; headers: IncomingHttpHeaders; text: string }> {
  const headers = { accept: 'application/json', 'accept-encoding': 'gzip', 'user-agent': 'resultsdb', ...given };
  const response = await new Promise<IncomingMessage>((answered, failed) =>
    openRequest(url, { method: 'GET', headers, signal }, proxy).on('response', answered).on('error', failed).end(),
  );
  const bytes = await buffer(response);
  const isPacked = response.headers['content-encoding'] === 'gzip' && bytes.length > 0;
  const text = (isPacked ? await promisify(gunzip)(bytes) : bytes).toString();
  return { status: response.statusCode!, headers: response.headers, text };
}
