import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { IS_THOROUGH } from '../support/requirements';
import { TestServer } from '../support/server';
import { commit, upload } from '../support/uploads';

let server: TestServer;
beforeAll(async () => (server = await TestServer.start()));

const valid = JSON.stringify(upload());
const withCommit = (overrides: object) => upload({ commits: [commit(1), commit(2, overrides)] });
const nested = (depth: number) => valid.replace('{"a.html":{}}', `${'{"d":'.repeat(depth)}{}${'}'.repeat(depth)}`);

it.each<[string, unknown, RegExp, number?]>([
  ['nothing', '', /body is empty/],
  ['a cut-off body', valid.slice(0, -9), /cut off/],
  ['two uploads in one body', valid + valid, /more text follows/],
  ['a list', [upload()], /must be a JSON object/],
  ['NaN', valid.replace('"a.html":{}', '"a.html":{"time":NaN}'), /no NaN/],
  ['Latin-1', Buffer.from(valid.replace('a.html', 'é.html'), 'latin1'), /not valid UTF-8/],
  ['gzip that is cut off', gzipSync(valid).subarray(0, 30), /cut off/],
  ['no suite', { ...upload(), suite: undefined }, /^suite .* missing/],
  ['a suite with a slash', upload({ suite: 'a/b' }), /^suite .*"\/"/],
  ['no configuration', { ...upload(), configuration: null }, /^configuration must be an object/],
  ['no platform', upload({ configuration: { platform: null } }), /^configuration\.platform/],
  ['no is_simulator', upload({ configuration: { is_simulator: undefined } }), /^configuration\.is_simulator/],
  ['a fractional version', upload({ configuration: { version: 14.2 } }), /^configuration\.version .*14\.2/],
  ['a version of four parts', upload({ configuration: { version: '1.2.3.4' } }), /^configuration\.version/],
  ['no commits', upload({ commits: [] }), /^commits must be a list/],
  ['a bad hash', withCommit({ hash: 'xyz' }), /^commits\[1\]\.hash .*hex/],
  ['a bad author', withCommit({ author: { emails: 'a@b' } }), /^commits\[1\]\.author\.emails/],
  ['an identifier of another branch', withCommit({ identifier: '5@other' }), /^commits\[1\]\.identifier .*branch/],
  ['a commit with no branch', withCommit({ branch: undefined }), /^commits\[1\]\.branch/],
  ['a commit with facts but no timestamp', withCommit({ timestamp: undefined }), /^commits\[1\] has no timestamp/],
  [
    'an unknown commit',
    upload({ commits: [commit(1), { repository_id: 'webkit', id: 'abc' }] }),
    /"abc" .* not known/,
    404,
  ],
  ['a timestamp in milliseconds', upload({ timestamp: Date.now() }), /^timestamp .*milliseconds/],
  ['a date for a timestamp', upload({ timestamp: '2026-01-01' }), /^timestamp must be/],
  ['no test_results', { ...upload(), test_results: undefined }, /^test_results must be an object/],
  ['no results', { ...upload(), test_results: {} }, /^test_results\.results .*missing/],
  ['a list of results', upload({ results: [] }), /^test_results\.results must be an object/],
  ['a word for a test', upload({ results: { t: 'PASS' } }), /"t" must be an object/],
  [
    'a list for actual',
    upload({ results: { dir: { t: { actual: ['FAIL'] } } } }),
    /"dir\/t" must give "actual" as a string/,
  ],
  ['a list for details', upload({ details: [] }), /^test_results\.details must be an object/],
  ['a trie 100,000 deep', nested(100_000), /nested more than 256/],
  ['an endless name', upload({ results: { ['x'.repeat(20_000)]: {} } }), /name longer than/, 413],
])('refuses %s, names the cause and stores nothing', async (_, body, cause, status = 400) => {
  expect(await server.post('/api/upload', body)).toMatchObject({
    status,
    body: { status: 'error', error: expect.any(String), description: expect.stringMatching(cause) },
  });
  expect(await server.events()).toEqual([]);
});

it.each([
  ['results/s?bogus=', /Unknown query parameter "bogus"/],
  ['results/s?__proto__=1', /Unknown query parameter "__proto__"/],
  ['results/s?suite=s', /Unknown query parameter "suite"/],
  ['commits/repositories?limit=1', /takes none/],
  ['results/s?limit=0', /^limit must be a positive integer, but got "0"/],
  ['results/s?limit=1.5', /^limit must be/],
  ['results/s?after_time=-1', /^after_time must be/],
  ['results/s?before_uuid=1&before_uuid=x', /^before_uuid must be an integer/],
  ['results/s?timestamp=1e999', /^timestamp must be/],
  ['results/s?version=1.x', /^version must be/],
  ['results/s?after_uuid=1&after_ref=a', /only one of after_ref/],
  ['results/s?uuid=1&before_uuid=2', /not both/],
  ['results/s/%ff', /percent-encoded/],
])('refuses /api/%s', async (path, cause) => {
  expect(await server.get(`/api/${path}`)).toMatchObject({
    status: 400,
    body: { description: expect.stringMatching(cause) },
  });
});

it('refuses a commit that grows past the limit once it is written as JSON', async () => {
  const form = `repository_id=r&branch=main&hash=abc&timestamp=1&message=a${'\x01'.repeat(3e6)}z`;
  expect((await server.post('/api/commits', form)).status).toBe(413);
  expect((await server.post('/api/commits', 'x'.repeat(9e6))).status).toBe(413);
  expect(await server.events()).toEqual([]);
});

describe('nothing that a client sends gives a 500', () => {
  const REFUSAL = {
    body: {
      status: 'error',
      error: expect.stringMatching(/^(Bad Request|Not Found|Conflict)$/),
      description: expect.stringMatching(/\w/),
    },
  };
  const odd = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom('', '\ud800', '\0', -1, 0, 1e21, 2 ** 53, '9'.repeat(30), 'r0', '1@', '1@\udfff', {
      name: '\ud800',
    }),
  );

  it('in any field of an upload', async () => {
    const base = upload({
      commits: [
        commit(1, { hash: 'ab', identifier: '1', id: 'ab', author: { name: 'A', emails: ['a@b'] }, message: 'm' }),
      ],
      configuration: { sdk: 's', model: 'm' },
      details: { link: 'https://ci.test/builders/q/builds/1', 'buildbot-worker': 'w', 'buildbot-master': 'm' },
      run_stats: { end_time: 1 },
      results: { dir: { t: { actual: 'FAIL', expected: 'PASS', time: 1, log: 'l', flakiness_num_tries: 1 } } },
    });
    const pathsOf = (node: any): string[][] =>
      Object.keys(typeof node === 'object' ? node : {}).flatMap((key) => [
        [key],
        ...pathsOf(node[key]).map((path) => [key, ...path]),
      ]);
    const statuses = new Set<number>();
    const property = fc.asyncProperty(fc.constantFrom(...pathsOf(base)), odd, async (path, value) => {
      const body = structuredClone(base);
      path.slice(0, -1).reduce((node: any, key) => node[key], body)[path.at(-1)!] = value;
      const answer = await server.post('/api/upload', body);
      statuses.add(answer.status);
      if (answer.status !== 200) expect(answer).toMatchObject(REFUSAL);
      else expect(answer.body.processing['test-results']).toMatchObject({ status: 'ok' });
      expect(JSON.stringify(answer.body)).not.toContain('set aside');
    });
    await fc.assert(property, { seed: 1, numRuns: IS_THOROUGH ? 2000 : 300 });
    // Or else every upload might be refused for one early reason, and nothing behind it be tried.
    expect([...statuses]).toEqual(expect.arrayContaining([200, 400]));
  });

  it('in any parameter of any route', async () => {
    await server.upload(upload({ results: { dir: { t: { actual: 'FAIL' } } } }));
    const { paths } = await server.read('/api/openapi.json');
    const value = fc.constantFrom(
      '',
      '0',
      '-1',
      '1',
      'a',
      '1e308',
      '9'.repeat(400),
      '%00',
      '%ff',
      '%F4%8F%BF%BF',
      'webkit',
      'false',
    );
    // A rebuild or a restore would rightly turn later answers into 409 or 503, and the event stream has no end.
    const routes = Object.entries<any>(paths).filter(([path]) => !/rebuilds$|restore$|events$/.test(path));
    const requests = routes.flatMap(([path, methods]) =>
      Object.entries<any>(methods).map(([method, { parameters }]) => {
        const keys = parameters.filter((parameter: any) => parameter.in === 'query').map(({ name }: any) => name);
        const query = fc.array(fc.tuple(fc.constantFrom(...keys, 'limit'), value), { maxLength: 3 });
        const route = path.replace('{suite}', 'layout').replace('{test}', 'dir/t');
        return query.map((pairs) => ({
          method,
          path,
          url: `${route}?${pairs.map((pair) => pair.join('=')).join('&')}`,
        }));
      }),
    );
    const answered = new Set<string>();
    const property = fc.asyncProperty(fc.oneof(...requests), async ({ method, path, url }) => {
      const { status } = await server.request(url, { method });
      expect(status).toBeLessThan(500);
      if (status === 200) answered.add(path);
    });
    await fc.assert(property, { seed: 2, numRuns: IS_THOROUGH ? 5000 : 800 });
    expect(answered.size).toBeGreaterThan(routes.length / 2);
  });
});
