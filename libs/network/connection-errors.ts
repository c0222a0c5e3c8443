import { codeOf, messageOf } from '@libs/support/errors';
import type { Proxy } from './proxy-settings';

/** The connection failed at the proxy, before any server was reached. */
export class ProxyUnreachable extends Error {
  readonly code: string;

  constructor(cause: unknown) {
    super(messageOf(cause));
    this.code = codeOf(cause);
  }
}

/** The proxy answered, and would not open a tunnel. */
export class TunnelRefused extends Error {
  constructor(readonly status: number) {
    super(`the proxy answered ${status}`);
  }
}

export interface Explanation {
  cause: string;
  /** Only where the cause tells what to do. */
  remedy?: string;
}

const UNKNOWN_AUTHORITY =
  /^(UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT(_LOCALLY)?|SELF_SIGNED_CERT_IN_CHAIN|DEPTH_ZERO_SELF_SIGNED_CERT)$/;
/** What nginx, Go and Apache answer to plain HTTP on a port for TLS. */
const WANTS_TLS = /plain HTTP request was sent to HTTPS port|HTTP request to an HTTPS server|plain HTTP to an SSL/;

/** To follow an address in a message. */
export const through = (proxy: Proxy | undefined): string =>
  proxy ? ` through the proxy ${proxy.url.origin} in ${proxy.variable}` : '';

export const sentencesOf = ({ cause, remedy }: Explanation): string => (remedy ? `${cause}. ${remedy}` : cause);

/** Why a request got no answer. */
export function explainError(error: unknown, target: URL, proxy: Proxy | undefined): Explanation {
  if (error instanceof TunnelRefused) return explainProxyStatus(error.status, target);
  const cause = codeOf(error) || messageOf(error);
  // For plain HTTP there is no tunnel: the only connection is that to the proxy.
  if (error instanceof ProxyUnreachable || (proxy && target.protocol === 'http:')) {
    const remedy = `Check the proxy's address, or add ${target.hostname} to NO_PROXY`;
    return explainTls(error, 'the proxy') ?? { cause: `the connection to the proxy failed (${cause})`, remedy };
  }
  // Many servers for TLS just hang up on plain HTTP.
  if (target.protocol === 'http:' && /^(ECONNRESET|HPE_INVALID_CONSTANT)$/.test(cause))
    return { cause, remedy: 'If that port is for TLS, start the address with https://' };
  return explainTls(error, 'the server') ?? { cause };
}

function explainTls(error: unknown, peer: string): Explanation | undefined {
  const code = codeOf(error);
  if (UNKNOWN_AUTHORITY.test(code)) {
    return {
      cause: `${peer}'s certificate is from an authority that is not trusted here (${code})`,
      remedy: `Set NODE_EXTRA_CA_CERTS to a PEM file with that authority's certificate, and have ${peer} send its whole chain`,
    };
  }
  if (code === 'CERT_HAS_EXPIRED')
    return { cause: `${peer}'s certificate has expired`, remedy: "Renew it, or correct this machine's clock" };
  if (code === 'CERT_NOT_YET_VALID')
    return { cause: `${peer}'s certificate is not valid yet`, remedy: "Correct this machine's clock" };
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    const names = (error as { cert?: { subjectaltname?: string } }).cert?.subjectaltname;
    return {
      cause: `${peer}'s certificate is for another host name (${names ?? 'it lists none'})`,
      remedy: 'Use a name that the certificate lists, or have one issued for this name',
    };
  }
  // OpenSSL's words for an answer that is not TLS differ by version.
  if (/wrong version number|packet length too long/.test(messageOf(error)))
    return {
      cause: `${peer} does not speak TLS on that port`,
      remedy: 'Start its address with http://, or use its port for TLS',
    };
  return undefined;
}

function explainProxyStatus(status: number, target: URL): Explanation {
  // Some proxies answer a wrong password with 401.
  if (status === 407 || status === 401) {
    return {
      cause: `the proxy refused the login (${status})`,
      remedy: 'Give it as http://user:password@proxy:port, with the password percent-encoded',
    };
  }
  const exempt = `add ${target.hostname} to NO_PROXY`;
  return status >= 500
    ? { cause: `the proxy cannot reach the server (${status})`, remedy: `Check the server's address, or ${exempt}` }
    : { cause: `the proxy refused the request (${status})`, remedy: `Have it allow ${target.host}, or ${exempt}` };
}

/** For an answer that is not JSON: what turned the request away before it reached the server, if that shows. */
export function explainPage(
  { status, text }: { status: number; text: string },
  target: URL,
  proxy: Proxy | undefined,
): Explanation | undefined {
  if (target.protocol !== 'http:') return undefined;
  if (status === 400 && WANTS_TLS.test(text))
    return { cause: 'that port is for TLS', remedy: 'Start the address with https://' };
  return proxy && [401, 403, 407].includes(status) ? explainProxyStatus(status, target) : undefined;
}
