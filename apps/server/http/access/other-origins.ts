import { isIP } from 'node:net';
import { quote } from '@libs/support/errors';

interface Caller {
  origin?: string;
  host?: string;
  'sec-fetch-site'?: string;
}

/**
 * Any web page can make a browser call loopback. Without keys, only these headers tell it from a local client.
 * Returns why a write or an admin request must be refused, if it must.
 */
export function objectionToCaller(
  { origin, host = '', 'sec-fetch-site': site }: Caller,
  { isLoopbackOnly, publicUrl }: { isLoopbackOnly: boolean; publicUrl?: string },
): string | undefined {
  const hostOf = (url = ''): string | undefined => (URL.canParse(url) ? new URL(url).host : undefined);
  const isForeign =
    origin === undefined
      ? site === 'cross-site' || site === 'same-site'
      : ![host.toLowerCase(), hostOf(publicUrl) ?? host].includes(hostOf(origin) ?? 'none');
  if (isForeign) return 'A server without keys takes no writes or admin requests from web pages on other origins';

  // A stranger's name that is pointed at this machine makes their page look like ours.
  const name = host
    .replace(/:\d+$/, '')
    .replace(/^\[(.*)\]$/, '$1')
    .toLowerCase();
  const isOwnName =
    name === '' || isIP(name) !== 0 || /(^|\.)localhost$/.test(name) || host.toLowerCase() === hostOf(publicUrl);
  if (isOwnName || (origin === undefined && !isLoopbackOnly)) return undefined;
  return `A server without keys takes no writes or admin requests under the name ${quote(name)}. Set keys, or make that its publicUrl`;
}
