import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { postArchive, zipOf } from '../support/archives';
import { eventually } from '../support/eventually';
import { GitRepository } from '../support/git';
import { TestServer } from '../support/server';
import { MAC, T0, upload, uuidOf } from '../support/uploads';

// Each of WebKit's clients, played with its quirks.

const KEY = 'bot-key';
const repository = new GitRepository();
const hashes = [1, 2, 3].map((n) =>
  repository.commit(`Change ${n}\n\nCanonical link: https://commits.webkit.org/${250_000 + n}@main`, T0 + n * 60),
);
const gitCommit = (n: number) => ({
  repository_id: 'webkit',
  hash: hashes[n - 1],
  identifier: `${250_000 + n}@main`,
  branch: 'main',
  timestamp: T0 + n * 60,
  order: 0,
});
const ODD_TEST = 'fast/dom/a b.html?x=1&y=2';

let server: TestServer;
beforeAll(async () => {
  const config = { repositories: { webkit: { git: repository.path } } };
  server = await TestServer.start({ config, environment: { RESULTSDB_UPLOAD_KEYS: KEY } });
});

describe('the Python uploader', () => {
  const run = { suite: 'layout-tests', commits: [gitCommit(1)], configuration: { style: 'release', flavor: 'wk2' } };

  it('gets exactly 200 for a layout run and for its archive', async () => {
    const results = {
      fast: { dom: { 'a b.html?x=1&y=2': { actual: 'IMAGE TEXT', time: 12 }, 'ok.html': { time: 3 } } },
    };
    const run_stats = { start_time: T0 + 0.5, end_time: T0 + 99.25, tests_skipped: 4 };
    await server.upload({ version: 0, ...upload({ ...run, results, run_stats, details: {} }), api_key: KEY });
    const zip = await zipOf({ 'layout-test-results/results.html': '<p>Hello' });
    expect(await postArchive(server, zip, run, { api_key: KEY })).toMatchObject({
      status: 200,
      body: { status: 'ok' },
    });
    expect(await server.read('/archive/results.html?suite=layout-tests&flavor=wk2')).toBe('<p>Hello');
  });

  it("takes a server's address that ends in a slash, a test with a test inside, and named links", async () => {
    const results = { 'v.html?q=a': { time: 1, b: { actual: 'TEXT' } } };
    const details = { build_link: 'https://ci.test/1', results_link: 'https://ci.test/1/results', owner: 'x' };
    const body = { ...upload({ ...run, suite: 'variants', results, details }), api_key: KEY };
    expect(await server.post('//api/upload', body)).toMatchObject({
      status: 200,
      body: { processing: { 'sub-suite-results': { status: 'ok' } } },
    });
    expect(await server.read('//api/variants/tests')).toEqual(['v.html?q=a', 'v.html?q=a/b']);
    expect(await server.rows('/api/results/variants')).toMatchObject([
      { details: { number_of_links: 2 }, stats: { tests_run: 2, tests_failed: 1 } },
    ]);
    expect((await server.read('/api/variants/sub-suites')).sub_suites).toEqual([]);
  });

  it('can print a refusal', async () => {
    const refusal = await postArchive(server, await zipOf({ a: 'a' }), run, { api_key: 'wrong' });
    expect(refusal).toMatchObject({ status: 401, body: { description: expect.any(String) } });
    await eventually(() => expect(readdirSync(join(server.data, 'archives/incoming'))).toEqual([]));
  });

  it('sends API tests with their logs, which are shortened and kept out of the history', async () => {
    const log = `first\n${'x'.repeat(100_000)}\n${'line\n'.repeat(5000)}last`;
    const results = {
      'TestWTF.WTF_Ref.Basic': { actual: 'CRASH', log },
      'TestWTF.WTF_Ref.Move': {},
      'TestWebKit.A.B': { actual: 'FAIL' },
    };
    await server.upload({ ...upload({ suite: 'api-tests', commits: [gitCommit(1)], results }), api_key: KEY });
    const [row] = await server.rows('/api/logs/api-tests/TestWTF.WTF_Ref.Basic');
    expect(row.log).toMatch(/^first\nx+\[\d+ bytes cut\]x+\n[^]*\[\d+ bytes cut\][^]*last$/);
    expect(Buffer.byteLength(row.log)).toBeLessThanOrEqual(8192);
    expect(await server.read('/api/logs/api-tests/TestWTF.WTF_Ref.Move')).toEqual([]);
    expect(await server.rows('/api/results/api-tests/TestWTF.WTF_Ref.Basic')).toEqual([
      { uuid: row.uuid, start_time: row.start_time, actual: 'CRASH', expected: 'PASS', has_log: true },
    ]);
  });
});

it("JavaScriptCore's uploader names a commit only by its hash, and lands on it", async () => {
  const run = upload({
    suite: 'javascriptcore-tests',
    commits: [{ repository_id: 'webkit', id: hashes[2], branch: 'main' }],
    configuration: { is_simulator: 0 },
    results: { 'stress/a.js.default': { actual: 'PASS', flakiness_num_passes: 1, flakiness_num_tries: 3 } },
  });
  const body = `${JSON.stringify({ ...run, api_key: KEY })}\n\0`;
  const headers = {
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(body),
    expect: '100-continue',
  };
  const sending = request(`${server.url}/api/upload`, { method: 'POST', headers });
  await once(sending, 'continue');
  const [response] = await once(sending.end(body), 'response');
  expect(response.resume().statusCode).toBe(200);

  expect(await server.read('/api/results/javascriptcore-tests/stress%2Fa.js.default?limit=5000')).toMatchObject([
    { configuration: { is_simulator: false }, results: [{ uuid: uuidOf(3), flakiness_num_tries: 3 }] },
  ]);
  expect(await server.read(`/api/commits?ref=${hashes[2]}`)).toMatchObject([
    { ...gitCommit(3), author: { name: 'Test Author' } },
  ]);
});

describe('EWS', () => {
  const details = {
    worker: 'ews1',
    remote: null,
    pr_number: 42,
    authors: ['a@example.test'],
    build_url: 'https://ews.test/1',
  };
  const send = (overrides: object) =>
    server.post('/api/upload/ews', {
      ...upload({
        suite: 'layout-tests',
        commits: [{ repository_id: 'webkit', identifier: '250002@main' }],
        results: { 'ews/b.html': { actual: 'text' }, 'ews/a.html': {} },
      }),
      details,
      flaky_type: null,
      api_key: KEY,
      ...overrides,
    });
  const ask = (query: string) => server.get(`/api/results-ews?platform=mac&suite=layout-tests&limit=100&${query}`);

  it('tells a known commit from an unknown one by the status alone', async () => {
    expect((await server.get('/api/commits?ref=250001@main')).status).toBe(200);
    expect((await server.get('/api/commits?ref=999999@main')).status).toBe(404);
  });

  it('reads a summary and a history, and no summary where there is no history', async () => {
    const name = ODD_TEST.split('/').map(encodeURIComponent).join('/');
    expect(await server.read(`/api/results-summary/layout-tests/${name}?platform=mac&ref=250001@main`)).toMatchObject({
      image: 100,
      pass: 0,
      warning: 0,
    });
    expect((await server.read(`/api/results/layout-tests/${name}?platform=mac`))[0].results[0].actual).toBe(
      'IMAGE TEXT',
    );
    expect((await server.get('/api/results-summary/layout-tests/never.html')).status).toBe(400);
  });

  it('keeps its failures and flakes apart from each other, and from what has landed', async () => {
    expect((await send({})).body).toEqual({ status: 'ok', tests: ['ews/a.html', 'ews/b.html'] });
    await send({
      timestamp: T0 + 500,
      flaky_type: 'WithinStepDirtyTree',
      test_results: { results: { 'ews/c.html': { actual: 'TEXT PASS' } } },
    });

    const tests = 'tests=ews/b.html&tests=ews/c.html';
    expect((await ask(`flaky=false&after_time=${T0}&${tests}`)).body).toEqual([
      {
        test: 'ews/b.html',
        configuration: { ...MAC, version: 14_002_000 },
        results: [{ uuid: uuidOf(2), start_time: T0 + 90, result: { actual: 'text' }, details }],
      },
    ]);
    expect((await ask(`flaky=true&${tests}`)).body).toMatchObject([
      { test: 'ews/c.html', results: [{ flaky_type: 'WithinStepDirtyTree' }] },
    ]);
    expect((await ask(`after_time=${T0 + 91}&${tests}`)).status).toBe(404);
    expect(await server.read('/api/results-ews/tests?suite=layout-tests&prefixes=ews/b')).toEqual(['ews/b.html']);
    expect(await server.read('/api/layout-tests/tests?test=ews')).toEqual([]);
  });

  it.each([
    { timestamp: '5' },
    { timestamp: T0 * 2 },
    { commits: [] },
    { details: 3 },
    { test_results: { results: {} } },
    { test_results: { results: { a: 'FAIL' } } },
  ])('is refused %j', async (overrides) => expect((await send(overrides)).status).toBe(400));

  it.each(['', 'tests=', 'tests=a&ref=250001@main'])('is refused the query "%s"', async (query) =>
    expect((await ask(query)).status).toBe(400),
  );
});

it("webkitpy's reader sends the slashes of a name as %2F", async () => {
  expect(await server.read('/api/results-summary/layout-tests/fast%2Fdom%2Fok.html')).toMatchObject({ pass: 100 });
});

it("EWS's dashboard asks sixteen things at once, and other dashboards ask from another origin", async () => {
  const path = `/api/results/layout-tests/fast/dom/ok.html?platform=mac&style=release&after_timestamp=${T0}&before_timestamp=${T0 + 999}&limit=100`;
  const answers = await Promise.all(Array.from({ length: 16 }, () => server.rows(path)));
  expect(answers).toEqual(
    Array(16).fill([{ uuid: uuidOf(1), start_time: T0 + 90, actual: 'PASS', expected: 'PASS', time: 3 }]),
  );
  const { status, headers } = await server.get('/api/commits', { origin: 'https://dashboard.test' });
  expect([status, headers.get('access-control-allow-origin')]).toEqual([200, '*']);
});

describe("upstream's pages", () => {
  it('list sub-suites, and narrow totals and failures to one', async () => {
    expect(await server.read('/api/api-tests/sub-suites')).toMatchObject({
      has_runs: true,
      sub_suites: [
        { name: 'TestWTF', children: [{ name: 'TestWTF.WTF_Ref', same_tests_as_parent: true }] },
        { name: 'TestWebKit' },
      ],
    });
    expect(await server.rows('/api/results/api-tests?sub_suite=TestWTF')).toMatchObject([
      { stats: { tests_run: 2, tests_failed: 1, tests_unexpected_crashed: 1 } },
    ]);
    expect(await server.read('/api/failures/api-tests?sub_suite=TestWebKit')).toEqual(['TestWebKit.A.B']);
    expect(await server.read('/api/failures/layout-tests?sub_suite=fast/do&collapsed=false')).toEqual([]);
    expect(await server.read('/api/results/layout-tests?sub_suite=fast/do')).toEqual([]);
    expect((await server.get('/api/failures/api-tests?sub_suite=a&sub_suite=b')).status).toBe(400);
  });

  it('get a bug form that is filled in', async () => {
    expect(await server.read('/api/bug-trackers')).toEqual(['bugzilla']);
    const selectedRows = [
      {
        config: MAC,
        results: [
          { uuid: uuidOf(1), actual: 'PASS' },
          { uuid: uuidOf(3), actual: 'TEXT' },
        ],
      },
    ];
    const put = (name: string) =>
      server.request(`/api/bug-trackers/${name}/create-bug`, {
        method: 'PUT',
        body: JSON.stringify({ selectedRows, suite: 'layout-tests', test: ODD_TEST }),
      });
    const form = new URL((await put('bugzilla')).body.url).searchParams;
    expect(form.get('short_desc')).toBe(`[mac] ${ODD_TEST} is failing`);
    expect(form.get('comment')).toContain('Last good: 250001@main. First bad: 250003@main.');
    expect((await put('radar')).status).toBe(404);
  });
});
