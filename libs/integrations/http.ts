import { codeOf, messageOf, Unavailable } from '@libs/domain/errors';
import { parseOrUndefined } from '@libs/domain/json/values';

const TIMEOUT_MS = 15_000;
const MOST_REDIRECTS = 3;

export interface JsonAnswer {
  status: number;
  headers: Headers;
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
  const { origin } = new URL(base);
  try {
    let url = new URL(address, `${base}/`);
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      if (url.origin !== origin) throw new Error(`it points to ${url.origin}, which is not in the configuration`);
      const deadline = AbortSignal.timeout(TIMEOUT_MS);
      const response = await fetch(url, {
        headers: { accept: 'application/json', 'user-agent': 'resultsdb', ...headers },
        redirect: 'manual',
        signal: signal ? AbortSignal.any([signal, deadline]) : deadline,
      });
      const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
      const text = await response.text();
      if (!location) return { status: response.status, headers: response.headers, body: parseOrUndefined(text) };
      url = new URL(location, url);
    }
    throw new Error('it redirects too often');
  } catch (error) {
    throw new Unavailable(`${origin} cannot be asked: ${codeOf((error as Error).cause) || messageOf(error)}`);
  }
}
