import { scratchFile } from '../support/cleanup';
import { GitRepository } from '../support/git';
import { FAILS, junit } from '../support/junit';
import { TestServer } from '../support/server';
import { beyondSqlite, EACH_READ_STORE, onShapes } from '../support/shapes';
import { commit, T0, upload, uuidOf } from '../support/uploads';

const F = { actual: 'FAIL' };
const runOn = (repositories: string[], at: number, results: object, suite = 'unit') =>
  upload({ suite, at, results, commits: repositories.map((repository_id) => commit(at, { repository_id })) });

onShapes(beyondSqlite(EACH_READ_STORE), (newStores) => {
  let server: TestServer;
  beforeAll(async () => {
    server = await TestServer.start({ environment: await newStores() });
    await server.healthy();
    // The same suite, tests, configuration and times.
    for (let at = 0; at < 8; at++) {
      await server.upload(runOn(['shop'], at, { t: {} }), runOn(['billing'], at, { t: at < 4 ? {} : F }));
      await server.upload(runOn(at % 2 ? ['webkit', 'safari'] : ['webkit'], at, { t: at < 5 ? {} : F }, 'layout'));
    }
    await server.upload(runOn(['shop', 'billing'], 9, { t: {} }, 'together'));
  });
  const verdict = async (more: object) =>
    (await server.post('/api/verdicts/unit', { failures: { t: 'FAIL' }, ...more })).body.verdicts.t.verdict;

  it('keeps unrelated repositories apart, though a third suite tests both', async () => {
    expect((await server.read('/api/projects')).map(({ name }: any) => name)).toEqual(['billing', 'shop', 'webkit']);
    expect([await verdict({ project: 'shop' }), await verdict({ project: 'billing' }), await verdict({})]).toEqual([
      'new',
      'failing',
      'new',
    ]);
    expect(await server.read('/api/regressions/unit')).toMatchObject([
      { project: 'billing', commits: [{ repository_id: 'billing' }] },
    ]);
    expect(await server.read('/api/flaky/unit')).toEqual([]);
  });

  it('parts two projects again when the run that joined them is retracted', async () => {
    await server.upload(runOn(['left'], 1, { t: F }, 'joined'), runOn(['right'], 2, { t: {} }, 'joined'));
    await server.upload(runOn(['left', 'right'], 3, { t: {} }, 'joined'));
    const failures = async () => (await server.cli(['failures', '--suite', 'joined', '--all-projects'])).code;
    expect(await failures()).toBe(0);
    expect(await server.cli(['retract', 'suite=joined', `uuid=${uuidOf(3)}`, '--reason', 'wrong'])).toMatchObject({
      code: 0,
    });
    expect(await failures()).toBe(1);
  });

  it('keeps runs on several repositories one history', async () => {
    expect(await server.read('/api/regressions/layout')).toMatchObject([
      { project: 'webkit', good_uuid: uuidOf(4), bad_uuid: uuidOf(5) },
    ]);
  });

  it("shows every project on upstream's routes, unless one is named", async () => {
    const uuids = async (query: string) => (await server.rows(`/api/results/unit/t?${query}`)).map(({ uuid }) => uuid);
    expect(await uuids('limit=5')).toEqual([5, 6, 6, 7, 7].map(uuidOf));
    expect(await uuids(`limit=3&after_time=${T0}`)).toEqual([6, 7, 7].map(uuidOf));
    expect(await uuids('limit=3&project=shop')).toEqual([5, 6, 7].map(uuidOf));
    expect([await server.read('/api/failures/unit'), await server.read('/api/failures/unit?project=shop')]).toEqual([
      ['t'],
      [],
    ]);
    expect(await server.get('/api/results/unit?project=typo')).toMatchObject({
      status: 404,
      body: { description: expect.stringContaining('"typo"') },
    });
  });

  it('keeps two apps apart that are each tested with one library', async () => {
    await server.upload(runOn(['lib', 'one'], 1, { t: F }, 'apps'), runOn(['lib', 'two'], 1, { t: {} }, 'apps'));
    expect(
      (await server.read('/api/builds/apps')).map(({ project, results }: any) => [
        project,
        results[0].stats.tests_failed,
      ]),
    ).toEqual([
      ['one', 1],
      ['two', 0],
    ]);
  });

  it('still lets an upload replace a run that tested fewer of its repositories', async () => {
    await server.upload(runOn(['webkit'], 1, { t: F }, 'again'), runOn(['webkit', 'safari'], 1, { t: {} }, 'again'));
    expect(await server.rows('/api/results/again/t')).toMatchObject([{ actual: 'PASS' }]);
  });

  it("takes a checkout's project, or the one that is named", async () => {
    const checkout = new GitRepository();
    checkout.git(['remote', 'add', 'origin', 'git@example.test:acme/shop.git']);
    const codeOf = async (...args: string[]) =>
      (await server.cli(['failures', '--suite', 'unit', ...args], {}, undefined, checkout.path)).code;
    expect([await codeOf(), await codeOf('--project', 'billing'), await codeOf('--all-projects')]).toEqual([0, 1, 1]);
  });
});

it('learns the default branch from the checkout, then the CI, and lets a person overrule both', async () => {
  const server = await TestServer.start();
  const checkout = new GitRepository();
  checkout.git(['remote', 'add', 'origin', 'https://example.test/acme/app.git']);
  checkout.commit('First', T0);
  const send = (environment = {}) =>
    server.run(
      ['upload', scratchFile('junit.xml', junit({ t: FAILS })), '--suite', 'unit', '--branch', 'work'],
      environment,
      undefined,
      checkout.path,
    );
  const learnt = async () => (await server.cli(['projects'])).stdout.trim();

  await send();
  expect(await learnt()).toBe('app: unit on work (guessed from its runs)');
  expect((await server.cli(['failures'])).code).toBe(1);
  checkout.git(['symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/old']);
  await send();
  expect(await learnt()).toContain('on old (told by a checkout)');
  await send({ GITLAB_CI: 'true', CI_DEFAULT_BRANCH: 'develop' });
  await send();
  expect(await learnt()).toContain('on develop (told by the CI)');
  await server.run(['projects', 'app', '--default-branch', 'stable']);
  await server.restart({ withoutReadModels: true });
  expect(await learnt()).toContain('on stable (set by hand)');
  expect((await server.cli(['projects', 'app', '--default-branch', ''])).stdout).toContain('on develop');
});
