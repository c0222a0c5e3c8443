/** One round, which a frozen node cannot use up: `Connection` does the retrying, and must learn the cause first. */
const DISCOVERY_DEFAULTS = { maxDiscoverAttempts: 1, gossipTimeout: 2 };

const PARTS = /^[^:]*:\/\/(?<login>[^@?]*@)?(?<hosts>[^/?]*)(?<rest>.*)$/s;

/** The string as the client is given it. */
export function forClient(url: string): string {
  // KurrentDB renamed the scheme, and this client knows only the old name.
  const renamed = url.replace(/^kurrentdb(?=[+:])/, 'esdb').replace(/\/+$/, '');
  return Object.entries(DISCOVERY_DEFAULTS).reduce(
    (text, [name, value]) =>
      hasOption(text, name) ? text : `${text}${text.includes('?') ? '&' : '?'}${name}=${value}`,
    renamed,
  );
}

/** For each host that it names, a string that goes to that host without discovery. */
export function singleHostUrls(url: string): string[] {
  const { login = '', hosts = '', rest = '' } = PARTS.exec(url)?.groups ?? {};
  return hosts.split(',').map((host) => `esdb://${login}${host}${rest}`);
}

/** Without TLS, the client sends no password. */
export function hasLogin(url: string): boolean {
  const namesUser = PARTS.exec(url)?.groups?.login !== undefined || hasOption(url, 'userCertFile');
  return namesUser && !/[?&]tls=false/i.test(url);
}

const hasOption = (url: string, name: string): boolean => new RegExp(`[?&]${name}=`, 'i').test(url);
