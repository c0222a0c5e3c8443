import { type Environment, proxyFor } from './proxy-settings';

const chosen = (url: string, environment: Environment) => proxyFor(new URL(url), environment)?.url.origin;

it('takes the variable of the scheme, in lower case first', () => {
  const upper = { HTTP_PROXY: 'plain:1', HTTPS_PROXY: 'https://secure:2' };
  expect(chosen('http://a.test', upper)).toBe('http://plain:1');
  expect(chosen('https://a.test', upper)).toBe('https://secure:2');
  expect(chosen('https://a.test', { ...upper, https_proxy: 'lower:3' })).toBe('http://lower:3');
  expect(chosen('https://a.test', { ...upper, https_proxy: ' ' })).toBe('https://secure:2');
  expect(chosen('https://a.test', { HTTP_PROXY: 'plain:1' })).toBeUndefined();
});

it.each([
  ['*', 'https://a.test', true],
  ['b.test, A.test', 'https://a.test', true],
  ['a.test', 'https://ci.a.test.', true],
  ['.a.test', 'https://a.test', true],
  ['*.a.test', 'https://ci.a.test', true],
  ['a.test', 'https://beta.test', false],
  ['a.test:443', 'https://a.test', true],
  ['a.test:443', 'https://a.test:8443', false],
  ['10.0.0.0/8', 'https://10.1.2.3', true],
  ['10.0.0.0/8', 'https://11.1.2.3', false],
  ['2.3,10.0.0.0/99,10.0.0.0/', 'https://10.1.2.3', false],
  ['fd00::1', 'https://[fd00::1]', true],
  ['[fd00::1]:8443', 'https://[fd00::1]:8443', true],
  ['fd00::/8', 'https://[fd00::2]', true],
  [',', 'https://a.test', false],
])('with NO_PROXY=%s, goes straight to %s: %s', (list, url, isDirect) => {
  for (const name of ['NO_PROXY', 'no_proxy'])
    expect(chosen(url, { HTTPS_PROXY: 'proxy:1', [name]: list })).toBe(isDirect ? undefined : 'http://proxy:1');
});

it.each(['localhost', '127.0.0.2', '[::1]'])('sends %s only through a proxy on this machine', (host) => {
  expect(chosen(`http://${host}:5000`, { HTTP_PROXY: 'proxy:1' })).toBeUndefined();
  expect(chosen(`http://${host}:5000`, { HTTP_PROXY: 'socks5://localhost:1' })).toBeUndefined();
  expect(chosen(`http://${host}:5000`, { HTTP_PROXY: 'localhost:1' })).toBe('http://localhost:1');
});

it('moves the login out of the address, decoded', () => {
  const { url, headers } = proxyFor(new URL('http://a.test'), { http_proxy: 'http://a%5Cb:p%40ss%@proxy:1' })!;
  expect([url.href, headers]).toEqual(['http://proxy:1/', { 'proxy-authorization': `Basic ${btoa('a\\b:p@ss%')}` }]);
});

it.each(['socks5://u:secret@proxy', 'http://secret:12/34@proxy', 'http://u:secret#1@proxy'])(
  'refuses %s without showing it',
  (http_proxy) => expect(() => chosen('http://a.test', { http_proxy })).toThrow(/^http_proxy must be(?!.*secret)/),
);
