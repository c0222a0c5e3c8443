import { BlockList, isIP } from 'node:net';
import { unescape } from 'node:querystring';
import { Unusable } from '@libs/support/errors';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Proxy {
  /** It has no user name or password, so it may be shown. */
  url: URL;
  /** The variable that named it. */
  variable: string;
  headers: { 'proxy-authorization'?: string };
}

/** The proxy that the environment names for an address, if any. */
export function proxyFor(target: URL, environment: Environment): Proxy | undefined {
  const setting = settingOf(target.protocol === 'https:' ? 'https_proxy' : 'http_proxy', environment);
  if (!setting || isExempt(target, settingOf('no_proxy', environment)?.value ?? '')) return undefined;
  const address = setting.value.includes('://') ? setting.value : `http://${setting.value}`;
  const url = parseProxy(address);
  // On another machine, loopback would be the proxy's own.
  if (isLoopback(hostOf(target)) && !(url && isLoopback(hostOf(url)))) return undefined;
  if (!url) {
    throw new Unusable(
      `${setting.variable} must be an http(s) address such as http://user:password@proxy:3128, with the password ` +
        `percent-encoded. To do without a proxy, add ${target.hostname} to NO_PROXY`,
    );
  }
  const login = Buffer.from(`${unescape(url.username)}:${unescape(url.password)}`).toString('base64');
  const headers = url.username || url.password ? { 'proxy-authorization': `Basic ${login}` } : {};
  return { url: new URL(url.origin), variable: setting.variable, headers };
}

function parseProxy(address: string): URL | undefined {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  // A raw "/", "?" or "#" in a password would make the user's name pass for the host.
  return url && /^https?:$/.test(url.protocol) && url.pathname + url.search + url.hash === '/' ? url : undefined;
}

/** Lower case wins, as it does for curl and git. */
function settingOf(name: string, environment: Environment): { variable: string; value: string } | undefined {
  return [name, name.toUpperCase()]
    .map((variable) => ({ variable, value: environment[variable]?.trim() ?? '' }))
    .find(({ value }) => value !== '');
}

function isExempt(target: URL, list: string): boolean {
  const host = hostOf(target);
  const port = target.port || (target.protocol === 'https:' ? '443' : '80');
  return (list.toLowerCase().match(/[^\s,]+/g) ?? []).some((entry) => {
    const [, name = entry, onlyPort = port] =
      /^\[(.*)\](?::(\d+))?$/.exec(entry) ?? /^([^:]*):(\d+)$/.exec(entry) ?? [];
    if (onlyPort !== port) return false;
    if (name === '*') return true;
    return isIP(host) ? isInRange(host, name) : `.${host}`.endsWith(`.${name.replace(/^\*?\.|\.$/g, '')}`);
  });
}

/** `range` is one address, or a network such as 10.0.0.0/8. Anything else holds nothing. */
function isInRange(address: string, range: string): boolean {
  const [family, allBits] = isIP(address) === 6 ? (['ipv6', 128] as const) : (['ipv4', 32] as const);
  const [, start = '', bits = allBits] = /^([^/]*)(?:\/(\d+))?$/.exec(range) ?? [];
  if (isIP(start) !== isIP(address) || Number(bits) > allBits) return false;
  const network = new BlockList();
  network.addSubnet(start, Number(bits), family);
  return network.check(address, family);
}

export function isLoopback(host: string): boolean {
  const ranges = ['127.0.0.0/8', '::1', '::ffff:127.0.0.0/104'];
  return host === 'localhost' || (isIP(host) !== 0 && ranges.some((range) => isInRange(host, range)));
}

/** Without the brackets of an IPv6 address, or the dot that may end a name. */
export const hostOf = (url: URL): string => url.hostname.replace(/^\[|[\].]$/g, '');
