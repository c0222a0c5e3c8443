import { TestServer } from '../support/server';
import { commit, MAC, T0, upload, uuidOf } from '../support/uploads';

// Each test is a place where upstream is wrong, or disagrees with its own document. Each uses a suite of its own.
let server: TestServer;
beforeAll(async () => (server = await TestServer.start()));

const uuids = async (path: string) => (await server.rows(path)).map((row) => row.uuid);
const status = async (path: string) => (await server.get(path)).status;
const location = (path: string) => server.redirect(path);
const LONG_AGO = T0 - 400 * 86_400;

it('B1: every name of the default branch finds its runs', async () => {
  await server.upload(upload({ suite: 'b1', commits: [commit(1, { branch: 'trunk' })] }));
  for (const query of ['', 'branch=main', 'branch=master', 'branch=trunk', 'branch=default']) {
    expect(await uuids(`/api/results/b1?${query}`)).toEqual([uuidOf(1)]);
    expect(await server.read(`/api/results-summary/b1/a.html?ref=r1001&${query}`)).toMatchObject({ pass: 100 });
  }
});

it("B2: a suite's row has the upload's details and the number of flaky tests", async () => {
  const results = {
    a: { flakiness_num_passes: 1, flakiness_num_tries: 3 },
    b: { flakiness_num_passes: 3, flakiness_num_tries: 3 },
  };
  await server.upload(upload({ suite: 'b2', details: { 'build-number': '7' }, results }));
  expect((await server.rows('/api/results/b2'))[0].details).toEqual({ 'build-number': '7', number_of_flaky_tests: 1 });
});

it('B3: a summary counts a run of several words under its worst', async () => {
  await server.upload(upload({ suite: 'b3', results: { t: { actual: 'TEXT IMAGE' } } }));
  expect(await server.read('/api/results-summary/b3/t')).toMatchObject({ image: 100, text: 0 });
});

it.each([
  ['TEXT', 'FAIL', { text: { expected: 100 } }],
  ['PASS', 'TEXT PASS', { pass: { expected: 100 } }],
  ['FAIL', 'TEXT', { fail: { unexpected: 100 } }],
  ['PASS', 'FAIL', { pass: { unexpected: 100 } }],
  ['CRASH TEXT', 'CRASH', { crash: { unexpected: 100 } }],
])('B4: a summary judges %s under an expected %s by the set rule', async (actual, expected, bucket) => {
  await server.upload(upload({ suite: 'b4', results: { t: { actual, expected } } }));
  const none = { crash: {}, timeout: {}, image: {}, audio: {}, text: {}, fail: {}, error: {}, warning: {}, pass: {} };
  expect(await server.read('/api/results-summary/b4/t?include_expectations=true')).toEqual({ ...none, ...bucket });
});

it('B5: a summary is anchored at a timestamp', async () => {
  const run = (at: number, actual: string) => upload({ suite: 'b5', at, results: { t: { actual } } });
  await server.upload(run(51, 'PASS'), run(52, 'PASS'), run(53, 'TEXT'), run(54, 'PASS'), run(55, 'CRASH'));
  const summary = await server.read(`/api/results-summary/b5/t?limit=2&timestamp=${T0 + 53 * 60}`);
  expect(summary).toMatchObject({ text: 50, crash: 8, pass: 41 });
});

it('B6: omitted fields stay wildcards, and a redirect prefers the exact match', async () => {
  await server.upload(
    upload({ suite: 'b6', details: { link: 'https://ci.test/plain' } }),
    upload({ suite: 'b6', details: { link: 'https://ci.test/debug' }, configuration: { style: 'debug' } }),
  );
  const query = 'platform=mac&version=14.2&is_simulator=false&architecture=arm64';
  expect(await server.read(`/api/results/b6?${query}`)).toHaveLength(2);
  expect(await location(`/urls/build?suite=b6&${query}`)).toBe('https://ci.test/plain');
  expect(await status('/urls/build?suite=b6')).toBe(404);
});

it('B7: what upstream answers with 500 is refused or accepted', async () => {
  for (const path of ['results/b7?version=new', 'commits?uuid=abc', 'commits?timestamp=soon']) {
    expect(await status(`/api/${path}`)).toBe(400);
  }
  for (const body of [[], 7, commit(1, { author: 5 }), commit(1, { timestamp: 1.5 })]) {
    expect((await server.post('/api/commits/register', body)).status).toBe(400);
  }
  const form = `repository_id=b7&branch=main&timestamp=${T0}&id=abc&api_key=k`;
  expect((await server.post('/api/commits/register', form)).status).toBe(200);
});

it('B8: the sdk and the second axis filter before the limit', async () => {
  await server.upload(
    upload({ suite: 'b8', at: 1, configuration: { sdk: 'old' } }),
    upload({ suite: 'b8', at: 2, configuration: { sdk: 'new' } }),
    upload({ suite: 'b8', at: 3, configuration: { sdk: 'new' } }),
  );
  expect(await uuids('/api/results/b8?limit=1&sdk=old')).toEqual([uuidOf(1)]);
  expect(await uuids(`/api/results/b8?limit=1&after_uuid=1&before_time=${T0 + 100}`)).toEqual([uuidOf(1)]);
  const byTime = `after_time=1&before_time=${T0 + 999}&before_uuid=${uuidOf(1)}`;
  expect(await uuids(`/api/results/b8/a.html?limit=1&${byTime}`)).toEqual([uuidOf(1)]);
});

it('B9: an exact revision or identifier comes first, then a hash prefix', async () => {
  const b9 = (n: number, facts: object) => commit(n, { repository_id: 'b9', ...facts });
  await server.register(
    b9(1, { revision: 12, hash: 'aa' }),
    b9(2, { revision: 123, hash: '12ab' }),
    b9(3, { revision: 7, hash: '98765c' }),
    b9(4, { revision: 8, branch: 'Release-1', identifier: '3.1@Release-1' }),
  );
  const revisions = async (ref: string) =>
    (await server.read(`/api/commits?repository_id=b9&ref=${ref}`)).map((found: any) => found.revision);
  expect(await revisions('r12')).toEqual([12]);
  expect(await revisions('12')).toEqual([12]);
  expect(await revisions('9876')).toEqual([7]);
  expect(await revisions('3.1@Release-1')).toEqual([8]);
  expect(await status('/api/commits?repository_id=b9&ref=3')).toBe(404);
});

it('B10: a malformed trie is refused whole, in either key order, and nulls in details are tolerated', async () => {
  for (const bad of [
    { 'a.html': 'FAIL', sub: {} },
    { sub: {}, 'a.html': 'FAIL' },
  ]) {
    expect((await server.post('/api/upload', upload({ suite: 'b10', results: { good: {}, bad } }))).status).toBe(400);
  }
  expect(await server.read('/api/b10/tests')).toEqual([]);
  const { processing } = await server.upload(
    upload({ suite: 'b10', details: { link: null, 'buildbot-master': null } }),
  );
  expect(processing['ci-urls']).toEqual({ status: 'ok' });
});

it('B11: a run on a very old commit is kept', async () => {
  await server.upload(upload({ suite: 'b11', commits: [commit(0, { timestamp: 1e9 })] }));
  expect(await uuids('/api/results/b11')).toEqual([1e11]);
});

it('B12: a second upload replaces the whole run', async () => {
  const filler = Object.fromEntries(Array.from({ length: 2000 }, (_, n) => [`t${n}`, { actual: 'FAIL' }]));
  await server.upload(
    upload({ suite: 'b12', results: { kept: { actual: 'FAIL' }, ...filler }, details: { link: 'https://ci.test/1' } }),
    upload({ suite: 'b12', results: { kept: {} }, details: { 'buildbot-master': 'unknown.test' } }),
  );
  expect(await server.rows('/api/results/b12/kept')).toMatchObject([{ actual: 'PASS' }]);
  expect(await server.read('/api/results/b12/t0')).toEqual([]);
  expect(await server.read('/api/results/b12/t1999')).toEqual([]);
  expect(await server.read('/api/failures/b12')).toEqual([]);
  expect(await server.read('/api/urls?suite=b12')).toEqual([]);
});

it('B13: JSON is read under a form content type', async () => {
  const form = { 'content-type': 'application/x-www-form-urlencoded' };
  expect((await server.post('/api/upload', upload({ suite: 'b13' }), form)).status).toBe(200);
  expect((await server.post('/api/commits', commit(1), form)).status).toBe(200);
});

it('B14: a timestamp covers every order of its second', async () => {
  await server.upload(upload({ suite: 'b14', commits: [commit(14, { order: 3 })] }));
  for (const key of ['timestamp', 'before_timestamp']) {
    expect(await uuids(`/api/results/b14?${key}=${T0 + 14 * 60}`)).toEqual([uuidOf(14) + 3]);
  }
});

it("B15: repository_id scopes a range's references", async () => {
  await server.register(commit(1, { repository_id: 'b15', revision: 1002 }));
  await server.upload(upload({ suite: 'b15', at: 1 }), upload({ suite: 'b15', at: 2 }));
  expect(await uuids('/api/results/b15?after_id=1002')).toEqual([uuidOf(1), uuidOf(2)]);
  expect(await uuids('/api/results/b15?after_id=1002&repository_id=webkit')).toEqual([uuidOf(2)]);
});

it('B16: without a suite, the suites of the requested branch are searched', async () => {
  await server.upload(upload({ suite: 'b16', commits: [commit(16, { branch: 'b16' })] }));
  expect(await server.read('/api/upload?branch=b16')).toMatchObject([{ suite: 'b16' }]);
  expect(await server.read('/api/urls?branch=b16')).toMatchObject([{ configuration: { suite: 'b16' } }]);
});

it('B17: a commit is registered by query, form, multipart form or JSON', async () => {
  const fields = (n: number) => ({ repository_id: 'b17', branch: 'main', id: `${n}`, timestamp: `${T0 + n}` });
  const multipart = new FormData();
  for (const [key, value] of Object.entries(fields(3))) multipart.set(key, value);
  await server.request(`/api/commits/register?${new URLSearchParams(fields(1)).toString()}`, { method: 'POST' });
  await server.request('/api/commits/register', { method: 'POST', body: new URLSearchParams(fields(2)) });
  await server.request('/api/commits/register', { method: 'POST', body: multipart });
  await server.register(fields(4));
  expect(await server.read('/api/commits?repository_id=b17')).toMatchObject(
    [1, 2, 3, 4].map((revision) => ({ revision })),
  );
  expect((await server.post('/api/commits/register?repository_id=b17&branch=main&id=1')).status).toBe(200);
  expect((await server.post('/api/commits/register?repository_id=b17&branch=main&id=5')).status).toBe(404);
});

it('B18: both spellings of two routes are served', async () => {
  const details = { link: 'https://ci.test/#/builders/4/builds/9' };
  await server.upload(upload({ suite: 'b18', details, commits: [commit(18, { identifier: '18@main' })] }));
  for (const path of ['/api/urls/queue', '/api/url/queue']) {
    expect(await server.read(`${path}?suite=b18`)).toMatchObject([{ url: 'https://ci.test/#/builders/4' }]);
  }
  for (const path of ['/commit/info', '/commits/info']) {
    expect(await location(`${path}?ref=r1018`)).toBe('https://commits.webkit.org/18@main');
  }
});

it('B19: a version is returned as an integer, and accepted as either', async () => {
  await server.upload(
    upload({ suite: 'b19', at: 1 }),
    upload({ suite: 'b19', at: 2, configuration: { version: 14002000 } }),
  );
  for (const version of ['14.2', '14002000']) {
    const groups = await server.read(`/api/results/b19?version=${version}`);
    expect(groups).toMatchObject([{ configuration: { ...MAC, version: 14002000 }, results: [{}, {}] }]);
  }
});

it('B20: a row of URLs has both uuid and end_time', async () => {
  await server.upload(
    upload({ suite: 'b20', run_stats: { end_time: T0 + 500 }, details: { link: 'https://ci.test/1' } }),
  );
  expect(await server.rows('/api/urls?suite=b20')).toEqual([
    { uuid: uuidOf(1), start_time: T0 + 90, end_time: T0 + 500, build: 'https://ci.test/1' },
  ]);
});

it('B21: the steps have their real names', async () => {
  const steps = [
    'ci-urls',
    'commit-identifiers',
    'sub-suite-results',
    'suite-results',
    'test-failures',
    'test-results',
  ];
  const processing = Object.fromEntries(steps.map((step) => [step, { status: 'ok' }]));
  expect(await server.upload(upload({ suite: 'b21' }))).toEqual({ status: 'ok', processing });
});

it('B22: the default limit is 1000 for results, failures and tests, and 100 for uploads and URLs', async () => {
  const runs = Array.from({ length: 1001 }, (_, n) =>
    upload({ suite: 'b22', timestamp: T0 + n, results: { always: {}, [`t${n}`]: { actual: 'FAIL' } } }),
  );
  while (runs.length > 0) await Promise.all(runs.splice(0, 50).map((run) => server.upload(run)));
  expect(await server.rows('/api/results/b22')).toHaveLength(1000);
  expect(await server.rows('/api/results/b22/always')).toHaveLength(1000);
  expect(await server.rows('/api/results/b22/always?limit=50000')).toHaveLength(1001);
  expect(await server.rows('/api/results/b22/always?limit=50000&after_time=1')).toHaveLength(1001);
  expect(await server.read('/api/failures/b22')).toHaveLength(1000);
  expect(await server.read('/api/b22/tests')).toHaveLength(1000);
  expect(await server.read('/api/upload?suite=b22')).toHaveLength(100);
  expect(await server.rows('/api/urls?suite=b22')).toHaveLength(100);
});

it('B23: an unexpected pass is no failure, and recent=False needs no filter', async () => {
  await server.upload(upload({ suite: 'b23', results: { t: { actual: 'PASS', expected: 'FAIL' } } }));
  expect(await server.read('/api/failures/b23?recent=False')).toEqual([]);
});

it('B24: a repository made by an upload outlives the process', async () => {
  await server.upload(upload({ suite: 'b24', commits: [commit(1, { repository_id: 'b24' })] }));
  await server.restart();
  expect(await server.read('/api/commits/repositories')).toContain('b24');
  expect(await server.read('/api/commits/representations')).toMatchObject({ b24: [] });
  expect(await status('/commit/info?repository_id=b24')).toBe(410);
});

it('B25: several runs on one worker redirect to it', async () => {
  const run = (at: number, worker: string) =>
    upload({
      suite: 'b25',
      at,
      details: { link: `https://ci.test/builders/Q/builds/${at}`, 'buildbot-worker': worker },
    });
  await server.upload(run(1, 'bot 1'), run(2, 'bot 1'));
  expect(await location('/urls/worker?suite=b25')).toBe('https://ci.test/buildslaves/bot%201');
  expect(await location('/urls/queue?suite=b25')).toBe('https://ci.test/builders/Q');
  await server.upload(run(3, 'bot 2'));
  expect(await status('/urls/worker?suite=b25')).toBe(404);
});

it('B26: tests named uuid and start_time are listed among collapsed failures', async () => {
  await server.upload(upload({ suite: 'b26', results: { uuid: { actual: 'FAIL' }, start_time: { actual: 'FAIL' } } }));
  expect(await server.read('/api/failures/b26')).toEqual(['start_time', 'uuid']);
  expect(await server.rows('/api/failures/b26?collapsed=false')).toEqual([{ uuid: uuidOf(1), start_time: T0 + 90 }]);
});

it('B27: unknown words pass, and are reported', async () => {
  const results = { a: { actual: 'MISSING' }, b: { actual: 'MISSING fail' } };
  const { processing } = await server.upload(upload({ suite: 'b27', results }));
  expect(processing['test-results']).toMatchObject({ status: 'ok', unknown_words: { MISSING: 2, fail: 1 } });
  expect(await server.rows('/api/results/b27/b')).toMatchObject([{ actual: 'PASS' }]);
});

it('B28: is_simulator=false filters when recent=false', async () => {
  await server.upload(upload({ suite: 'b28', configuration: { is_simulator: 1 } }));
  expect(await server.read('/api/results/b28?recent=false&is_simulator=false')).toEqual([]);
  expect(await server.read('/api/results/b28?recent=false&is_simulator=true')).toHaveLength(1);
});

it('B29: recent=false finds a platform with no recent run', async () => {
  await server.upload(upload({ suite: 'b29', timestamp: LONG_AGO, configuration: { platform: 'retired' } }));
  expect(await server.read('/api/results/b29')).toEqual([]);
  expect(await server.read('/api/results/b29?recent=false')).toHaveLength(1);
});

it('B30: a limit that cuts between two runs of a commit keeps the later', async () => {
  await server.upload(upload({ suite: 'b30', timestamp: T0 + 200 }), upload({ suite: 'b30', timestamp: T0 + 100 }));
  expect(await server.rows('/api/results/b30?limit=1')).toMatchObject([{ start_time: T0 + 200 }]);
});
