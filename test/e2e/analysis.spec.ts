import { join } from 'node:path';
import { CHANGES } from '@libs/analysis/comparison';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { GitRepository } from '../support/git';
import { FAILS, junit } from '../support/junit';
import { start } from '../support/processes';
import { ROOT } from '../support/requirements';
import { TestServer } from '../support/server';
import { freePort } from '../support/servers/free-port';
import { beyondSqlite, EACH_READ_STORE, onShapes } from '../support/shapes';
import { commit, T0, upload, uuidOf } from '../support/uploads';

const BREAK = 20;
const LAST = 40;

/** Mac tests the even commits and GTK every third, so neither alone can name commit 21. */
function run(at: number, platform: string, more: object = {}) {
  const results = {
    'c/steady': { time: at === LAST ? 900 : 100 },
    ['__proto__']: at > BREAK ? { actual: 'TEXT' } : {},
    'c/broken': at > BREAK ? { actual: 'TEXT' } : {},
    'c/mended': at >= 8 && at < 18 ? { actual: 'CRASH' } : {},
    'c/flaky': at % 8 === 2 ? { actual: 'TIMEOUT' } : {},
    'c/marked': { expected: 'FAIL' },
    'c/warns': at > 30 ? { actual: 'WARNING' } : {},
    [at === LAST ? 'c/added' : 'c/removed']: {},
    ...more,
  };
  return upload({ at, configuration: { platform }, results });
}

async function serverWithHistory(environment = {}) {
  const server = await TestServer.start({ environment });
  const all = Array.from({ length: LAST + 1 }, (_, at) => at);
  await server.register(
    ...all.map((at) => commit(at)),
    commit(21, { repository_id: 'other', order: 0, timestamp: T0 + 21 * 60 - 5 }),
  );
  // Newest first, so that every run but one arrives late.
  await server.upload(
    ...all
      .filter((at) => at % 2 === 0)
      .reverse()
      .map((at) => run(at, 'mac')),
  );
  await server.upload(...all.filter((at) => at % 3 === 0).map((at) => run(at, 'GTK')));
  return server;
}

onShapes(beyondSqlite(EACH_READ_STORE), (newStores) => {
  let server: TestServer;
  beforeAll(async () => (server = await serverWithHistory(await newStores())));
  const verdicts = async (failures: object, more: object = {}) =>
    (await server.post('/api/verdicts/layout', { configuration: { platform: 'mac' }, failures, ...more })).body;

  it('tells new failures from old and flaky ones, with reasons', async () => {
    const answer = await verdicts({
      'c/steady': 'TEXT',
      ['__proto__']: 'TEXT',
      'c/flaky': 'TIMEOUT',
      'c/mended': 'CRASH',
      unheard: 'FAIL',
    });
    expect(Object.entries<any>(answer.verdicts).map(([test, { verdict, reason }]) => [test, verdict, reason])).toEqual([
      ['c/steady', 'new', 'It has not failed in the last 21 runs.'],
      ['__proto__', 'failing', expect.stringContaining('already fails at the base')],
      ['c/flaky', 'flaky', expect.stringContaining('failed in 5 of 21 runs')],
      ['c/mended', 'new', expect.stringContaining('has been fixed')],
      ['unheard', 'new', expect.stringContaining('no history')],
    ]);
  });

  it('does not excuse a crash by earlier timeouts, nor a failure by runs after its base', async () => {
    expect((await verdicts({ 'c/flaky': 'CRASH' })).verdicts['c/flaky']).toMatchObject({
      verdict: 'new',
      ground: 'other-kind',
    });
    expect((await verdicts({ 'c/broken': 'TEXT' }, { ref: 'r1020' })).verdicts['c/broken'].verdict).toBe('new');
  });

  it('points out a mass failure', async () => {
    const answer = await verdicts(Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`t${n}`, 'FAIL'])));
    expect(answer.mass_failure.new_failures).toBe(30);
  });

  it('refuses a question that it cannot answer', async () => {
    expect((await verdicts({}, { ref: 'r9' })).description).toBe('No commit matches "r9"');
    expect((await verdicts({ t: 1 })).description).toContain('failures["t"] must be');
  });

  it('names the suspects in every repository, narrowed across configurations', async () => {
    const [open, fixed, ...rest] = await server.read('/api/regressions/layout');
    expect(open).toMatchObject({
      tests: ['__proto__', 'c/broken'],
      kind: 'failing',
      status: 'open',
      good_uuid: uuidOf(20),
      bad_uuid: uuidOf(21),
    });
    expect(open.commits.map(({ repository_id }: any) => repository_id)).toEqual(['other', 'webkit']);
    expect(fixed).toMatchObject({ tests: ['c/mended'], status: 'fixed', good_uuid: uuidOf(6), bad_uuid: uuidOf(8) });
    expect(rest).toEqual([]);
    expect(await server.read('/api/regressions/layout?platform=mac&status=open')).toMatchObject([
      { bad_uuid: uuidOf(22) },
    ]);
  });

  it('lists the flaky test, and not the one that broke and was fixed', async () => {
    expect(await server.read('/api/flaky/layout?platform=mac')).toMatchObject([
      { test: 'c/flaky', flakes: 5, runs: 21, since_uuid: uuidOf(2) },
    ]);
  });

  it('lists stale expectations', async () => {
    const { passing, failing } = await server.read('/api/expectations/layout');
    expect([passing, failing].map((list) => list.map(({ test }: any) => test).sort())).toEqual([
      ['c/marked'],
      ['__proto__', 'c/broken'],
    ]);
  });

  it('compares commits and configurations', async () => {
    const [byCommit] = await server.read('/api/compare/layout?platform=mac&base_ref=r1012');
    expect(CHANGES.map((change) => byCommit[change].map(({ test }: any) => test).sort())).toEqual([
      ['__proto__', 'c/broken'],
      ['c/mended'],
      ['c/added'],
      ['c/removed'],
      [],
      ['c/steady'],
    ]);
    expect(await server.read('/api/compare/layout?base_platform=GTK&head_platform=mac')).toMatchObject([
      { base: { uuid: uuidOf(39) }, counts: { added: 1, newly_failing: 0 } },
    ]);
  });

  it('follows a retraction and a change of rules', async () => {
    expect(await server.post('/api/admin/retractions?platform=GTK&ref=r1021', { reason: 'bad bot' })).toMatchObject({
      status: 200,
      body: { runs: 1 },
    });
    expect((await server.read('/api/regressions/layout'))[0].bad_uuid).toBe(uuidOf(22));
    await server.run(['rebuild', '--rules', scratchFile('rules.json', '{"failsAt":"WARNING"}')]);
    expect((await server.read('/api/regressions/layout'))[0]).toMatchObject({
      tests: ['c/warns'],
      good_uuid: uuidOf(30),
    });
  });
});

it('fits the model to a file of uploads', async () => {
  const lines = Array.from({ length: 90 }, (_, at) =>
    JSON.stringify(
      upload({ at, results: { flaky: at % 7 ? {} : { actual: 'FAIL' }, breaks: at < 75 ? {} : { actual: 'FAIL' } } }),
    ),
  );
  const { stdout } = await start(process.execPath, [
    join(ROOT, 'scripts/fit-verdicts.mjs'),
    scratchFile('uploads', lines.join('\n')),
  ]).ended;
  expect(stdout).toContain('The model in the code: caught 1 of 1, blamed 0 of');
});

describe('the commands', () => {
  let server: TestServer;
  beforeAll(async () => (server = await serverWithHistory()));
  const check = (tests: Record<string, string>, ...args: string[]) =>
    server.cli(
      ['check', scratchFile('junit.xml', junit(tests)), '--suite', 'layout', '--platform', 'mac', ...args],
      {},
      undefined,
      scratchFolder(),
    );

  it('check exits 1 for a new failure, and prints it first', async () => {
    const { code, stdout } = await check({ broken: FAILS, steady: FAILS });
    expect(code).toBe(1);
    expect(stdout).toMatch(/^New \(1\)\n.*c\/steady\n[^]*Already failing \(1\)\n.*c\/broken/);
  });

  it('check exits 0 when nothing is new, unless the base is from before the break', async () => {
    const { code, stdout } = await check({ broken: FAILS, steady: '' }, '--json');
    expect([code, JSON.parse(stdout)]).toMatchObject([
      0,
      { new: 0, failing: 1, verdicts: { 'c/broken': { verdict: 'failing' } } },
    ]);
    expect((await check({ broken: FAILS }, '--base', 'r1020')).code).toBe(1);
  });

  it('check keeps names inert in Markdown', async () => {
    const { stdout } = await check({ '`@all [x](y) &lt;b>': FAILS }, '--markdown');
    expect(stdout).toContain('### 1 new failure in `layout`\n\n- `` c/`@all [x](y) <b> `` (FAIL: `boom`)');
  });

  it('check exits 2 when it cannot tell, even if nothing failed', async () => {
    const outcomes = await Promise.all([
      check({ steady: '' }, '--server', `http://127.0.0.1:${await freePort()}`),
      check({ steady: '' }, '--base', 'r9'),
      check({ steady: '<skipped/>' }),
    ]);
    expect(outcomes).toMatchObject(
      ['Cannot reach', 'No commit matches', 'No test ran'].map((cause) => ({
        code: 2,
        stderr: expect.stringContaining(cause),
      })),
    );
  });

  it("judges a branch by the default branch's past too, and a pull request by that alone", async () => {
    const failing = { 'c/flaky': { actual: 'TIMEOUT' }, 'c/steady': { actual: 'TEXT' } };
    for (const branch of ['release', 'pull/7']) {
      for (const at of [50, 51])
        await server.upload(
          upload({ at, commits: [commit(at, { branch })], results: at > 50 ? failing : { ...failing, 'c/flaky': {} } }),
        );
    }
    const verdicts = async (branch: string) =>
      (await server.read(`/api/investigate/layout?branch=${branch}`))[0].failures.map(({ verdict }: any) => verdict);
    expect([await verdicts('release'), await verdicts('pull/7')]).toEqual([
      ['flaky', 'failing'],
      ['flaky', 'new'],
    ]);
  });

  it('tells a rerun from a shard, and sdks that run side by side from a flake', async () => {
    const runs = [{ a: { actual: 'FAIL' } }, { b: { actual: 'FAIL' } }, { a: {} }];
    await server.upload(...runs.map((results, n) => upload({ suite: 'reruns', timestamp: T0 + n, results })));
    const [found] = await server.read('/api/investigate/reruns');
    expect(found.runs.map(({ superseded }: any) => superseded)).toEqual([true, undefined, undefined]);
    expect(found.failures).toMatchObject([
      { test: 'a', actual: 'FAIL PASS' },
      { test: 'b', verdict: 'new' },
    ]);

    for (let at = 0; at < 10; at++) {
      for (const sdk of ['A', 'B'])
        await server.upload(
          upload({
            suite: 'sdks',
            at,
            configuration: { sdk },
            results: { t: sdk === 'B' && at >= 5 ? { actual: 'FAIL' } : {} },
          }),
        );
    }
    expect(await server.read('/api/regressions/sdks')).toMatchObject([
      { bad_uuid: uuidOf(5), configurations: [{ sdk: 'B' }] },
    ]);
    expect(await server.read('/api/flaky/sdks')).toEqual([]);
  });

  it('compare exits 2 for a commit that was never tested', async () => {
    expect(await server.cli(['compare', 'r1022', 'r1023', '--suite', 'layout'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('been tested'),
    });
  });

  it('check does not let an uploaded run of the commit under test excuse itself', async () => {
    const repository = new GitRepository();
    const inCi = async (command: string, inner: string) => {
      const variables = {
        GITLAB_CI: 'true',
        CI_PROJECT_NAME: 'app',
        CI_COMMIT_BRANCH: 'main',
        CI_COMMIT_SHA: repository.git(['rev-parse', 'HEAD']),
      };
      return (
        await server.cli(
          [command, scratchFile('junit.xml', junit({ t: inner })), '--suite', 'unit'],
          variables,
          undefined,
          repository.path,
        )
      ).code;
    };
    repository.commit('good', T0);
    expect(await inCi('upload', '')).toBe(0);
    repository.commit('bad', T0 + 10);
    expect(await inCi('upload', FAILS)).toBe(0);
    expect(await inCi('check', FAILS)).toBe(1);
    repository.commit('innocent', T0 + 20);
    expect(await inCi('check', FAILS)).toBe(0);
  });

  it.each([
    [['regressions', '--status', 'open'], 0, /2 tests of layout broke .*: open[^]*webkit r1021/],
    [['flaky'], 0, /% {2}c\/flaky/],
    [['expectations'], 0, /but passing: 1\n {2}c\/marked/],
    [
      ['compare', 'r1012', 'ref=r1022,platform=mac'],
      1,
      /Newly failing \(2\)[^]*Fixed \(1\)\n +c\/mended +CRASH to PASS/,
    ],
  ])('%j prints its answer', async (args, code, text) => {
    expect(await server.cli([...args, '--suite', 'layout'])).toMatchObject({
      code,
      stdout: expect.stringMatching(text),
    });
  });
});
