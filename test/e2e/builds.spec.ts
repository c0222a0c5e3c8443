import { TestServer } from '../support/server';
import { beyondSqlite, EACH_READ_STORE, onShapes } from '../support/shapes';
import { T0, upload } from '../support/uploads';

const F = { actual: 'FAIL' };
const IMPORT_ERROR = { module: { actual: 'ERROR', message: 'No module named jsn' } };

onShapes(beyondSqlite(EACH_READ_STORE), (newStores) => {
  let server: TestServer;
  let runs = 0;
  beforeAll(async () => (server = await TestServer.start({ environment: await newStores() })));
  beforeAll(() => server.healthy());
  const send = (suite: string, at: number, results: object, more: object = {}) =>
    server.upload(upload({ suite, at, results, timestamp: T0 + at * 60 + (++runs % 50), ...more }));
  const job = (attempt: number, name: string) => ({ details: { ci_attempt: `${attempt}`, ci_job: name } });

  /** What the command, the timelines, the home page and a verdict each take to be failing. */
  async function answers(suite: string, tests: string[]) {
    const { code, stdout } = await server.cli(['failures', '--suite', suite, '--json']);
    const [[{ results }], [{ builds }]] = await Promise.all([
      server.read(`/api/builds/${suite}`),
      server.read(`/api/overview?suite=${suite}`),
    ]);
    const { verdicts } = (
      await server.post(`/api/verdicts/${suite}`, { failures: Object.fromEntries(tests.map((test) => [test, 'FAIL'])) })
    ).body;
    const [{ failures, tests_run }] = JSON.parse(stdout);
    const failing = failures.map(({ test }: any) => test);
    expect(builds.at(-1)).toEqual(results.at(-1));
    expect(results.at(-1).stats).toMatchObject({ tests_run, tests_unexpected_failed: failing.length });
    expect(tests.filter((test) => verdicts[test].ground === 'fails-at-base')).toEqual(failing);
    return { code, tests_run, failing };
  }

  it('adds shards up, and lets a re-run replace only what it ran again', async () => {
    runs = 0;
    for (const results of [{ a: F, b: F, c: {} }, { d: {}, e: F }, { a: {} }]) await send('shards', 1, results);
    expect(await answers('shards', ['a', 'b', 'c', 'e'])).toEqual({ code: 1, tests_run: 5, failing: ['b', 'e'] });
    await send('shards', 1, { b: {}, e: {} });
    expect(await answers('shards', ['a', 'b', 'e'])).toEqual({ code: 0, tests_run: 5, failing: [] });
    expect(await server.rows('/api/results/shards')).toHaveLength(4);
    expect((await server.rows('/api/history/shards/a')).map(({ superseded }) => superseded)).toEqual([true, undefined]);
  });

  it("does not take one job's pass for a re-run of the job beside it", async () => {
    await send('matrix', 1, { a: F }, job(1, 'old'));
    await send('matrix', 1, { a: {} }, job(1, 'new'));
    expect(await answers('matrix', ['a'])).toMatchObject({ code: 1, failing: ['a'] });
    expect(await server.read('/api/flaky/matrix')).toEqual([]);
    await send('matrix', 1, { a: {} }, job(2, 'old'));
    expect(await answers('matrix', ['a'])).toMatchObject({ code: 0 });
  });

  it.each([
    ['keeps its name', 'mysql', 'pg'],
    ['has a new name', 'third', 'fourth'],
  ])("does not let a re-run that %s undo another job's failure", async (suite, first, second) => {
    suite = suite.replaceAll(' ', '-');
    await send(suite, 1, { a: F, b: {} }, job(1, 'pg'));
    await send(suite, 1, { a: {}, b: F }, job(1, 'mysql'));
    await send(suite, 1, { a: {}, b: {} }, job(2, first));
    expect((await answers(suite, ['a', 'b'])).failing).toContain('a');
    await send(suite, 1, { a: {}, b: {} }, job(3, second));
    expect(await answers(suite, ['a', 'b'])).toMatchObject({ code: 0 });
  });

  it('does not take another shard for the re-run of one that could not load a file', async () => {
    await send('new-shard', 1, { b: {} });
    await send('new-shard', 2, { a: {}, ...IMPORT_ERROR });
    await send('new-shard', 2, { b: {} });
    expect((await server.cli(['failures', '--suite', 'new-shard'])).code).toBe(1);
  });

  it("lets a re-run clear an import error on a branch's first commit", async () => {
    await send('first', 1, IMPORT_ERROR, job(1, 'test'));
    await send('first', 1, { a: {} }, job(2, 'test'));
    expect(await answers('first', ['module'])).toMatchObject({ code: 0 });
  });

  it('awaits a shard that failed as a whole', async () => {
    const shard = (result: object) => Object.fromEntries([...'abcdefgh'].map((test) => [test, result]));
    for (const results of [shard({}), { z: {} }]) await send('mass', 1, results);
    for (const results of [shard(F), { z: {} }]) await send('mass', 2, results);
    await send('mass', 3, { z: {} });
    expect(await server.cli(['failures', '--suite', 'mass'])).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('awaited  h'),
    });
    await send('mass', 3, shard({}));
    expect((await server.cli(['failures', '--suite', 'mass'])).code).toBe(0);
  });

  it('replaces a run that could not load its tests only by one that has them all', async () => {
    await send('load', 1, { a: {}, b: {}, c: {} });
    await send('load', 2, IMPORT_ERROR);
    await send('load', 2, { b: {}, c: {} });
    expect((await server.cli(['failures', '--suite', 'load'])).code).toBe(1);
    await send('load', 2, { a: {} });
    expect(await answers('load', ['module'])).toEqual({ code: 0, tests_run: 3, failing: [] });
  });

  it('is not green while the shard that was red has yet to report', async () => {
    for (const results of [{ a: F, b: {} }, { c: {} }]) await send('awaited', 1, results);
    await send('awaited', 2, { c: {} });
    expect(await server.cli(['failures', '--suite', 'awaited'])).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('awaited  a'),
    });
    await send('awaited', 2, { a: {}, b: {} });
    expect((await server.cli(['failures', '--suite', 'awaited'])).code).toBe(0);
  });

  it('lets the latest commit decide once an image is retired while red', async () => {
    for (const at of [0, 1]) await send('image', at, { a: F }, { configuration: { version: '22.4' } });
    await send('image', 2, { a: {} }, { configuration: { version: '24.4' } });
    expect(await server.cli(['failures', '--suite', 'image'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('no longer counts'),
    });
    expect((await server.post('/api/verdicts/image', { failures: { a: 'FAIL' } })).body.verdicts.a.verdict).toBe('new');
  });
});
