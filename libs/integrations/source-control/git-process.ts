import { Unavailable } from '@libs/support/errors';

/** Git must never wait for a person, and its messages must be the ones that are matched here. */
export function gitEnvironment(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  // Of the proxy variables, this is the one that git reads only in lower case.
  const http_proxy = environment.http_proxy || environment.HTTP_PROXY;
  return { ...environment, ...(http_proxy && { http_proxy }), GIT_TERMINAL_PROMPT: '0', LC_ALL: 'C' };
}

const REMEDIES: [RegExp, string][] = [
  [
    /certificate verification failed|SSL certificate problem/,
    'For a private authority, set GIT_SSL_CAINFO: git does not read NODE_EXTRA_CA_CERTS',
  ],
  [/could not read Username|Authentication failed/, "Give the server's user a git credential helper for the origin"],
  [/Host key verification failed/, "Add the origin to known_hosts of the server's user"],
  [/code 407 from proxy|response 407|error: 407/, 'Check the login in HTTPS_PROXY or HTTP_PROXY'],
];

/** Git's own cause, out of all that it wrote. */
export function gitFailure(command: string, output: string): Unavailable {
  const lines = output.split(/[\r\n]+/).filter((line) => line.trim() !== '');
  // Progress and warnings come first, and ssh gives its reason before git's own "fatal".
  const isCause = (line: string): boolean => /^(fatal|error|ssh): |Permission denied|verification failed/.test(line);
  // The address of a remote or a proxy may hold a secret.
  const cause = (lines.find(isCause) ?? lines.at(-1) ?? 'it gave no cause').replace(/[^/\s']*@(?=[\w[])/g, '***@');
  const remedy = REMEDIES.find(([pattern]) => pattern.test(cause))?.[1];
  return new Unavailable(`git ${command} failed: ${remedy ? `${cause.replace(/\.$/, '')}. ${remedy}` : cause}`);
}
