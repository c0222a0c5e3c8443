import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { allAnswers, numberedRun, READ_ROUTES } from '../support/traffic';
import { commit, T0, upload } from '../support/uploads';

const runs = [0, 1, 2, 3, 4, 5].map(numberedRun);
const retract = async (server: TestServer, ...args: string[]) =>
  JSON.parse((await server.run(['retract', ...args, '--json'])).stdout);

onShapes(EACH_READ_STORE, (newStores) => {
  it('withdraws runs as if they had never come, through a replay too, and brings them back', async () => {
    const server = await TestServer.start({ environment: await newStores() });
    await server.upload(...runs);
    const before = await allAnswers(server);
    expect(await retract(server, 'style=style-1', '--dry-run')).toMatchObject({
      runs: 2,
      groups: [{ suite: 'layout' }],
    });
    expect(await allAnswers(server)).toEqual(before);

    const { id, runs: count } = await retract(server, 'suite=layout&style=style-1', '--reason', 'Broken bot');
    expect(count).toBe(2);
    const without = await TestServer.start();
    await without.register(...runs.flatMap(({ commits }) => commits));
    await without.upload(...runs.filter((_, n) => n % 3 !== 1));
    const routes = READ_ROUTES.filter((route) => !route.startsWith('layout/tests'));
    const expected = await allAnswers(without, routes);
    expect(await allAnswers(server, routes)).toEqual(expected);
    await server.upload(...runs);
    await server.restart({ withoutReadModels: true });
    expect(await allAnswers(server, routes)).toEqual(expected);

    expect(await retract(server, '--undo', id)).toMatchObject({ runs: 2 });
    expect(await allAnswers(server)).toEqual(before);
    await server.restart({ withoutReadModels: true });
    expect(await allAnswers(server)).toEqual(before);
    expect(await retract(server, '--list')).toMatchObject([
      { id, reason: 'Broken bot', runs: 2, undone_at: expect.any(Number) },
    ]);
  });
});

describe('a retraction', () => {
  let server: TestServer;
  beforeAll(async () => (server = await TestServer.start()));

  it('lets a corrected upload show, and its undoing leaves that one alone', async () => {
    const run = (actual: string) => upload({ suite: 'fixed', results: { t: { actual } } });
    await server.upload(run('CRASH'));
    const { id } = await retract(server, 'suite=fixed', '--reason', 'Bad checkout');
    await server.upload(run('TEXT'));
    expect(await retract(server, '--undo', id)).toMatchObject({ runs: 0 });
    expect(await server.rows('/api/results/fixed/t')).toMatchObject([{ actual: 'TEXT' }]);
  });

  it('touches only the branch that it names', async () => {
    await server.upload(
      upload({ suite: 'both', commits: [commit(1, { branch: 'a' }), commit(1, { repository_id: 'r', branch: 'b' })] }),
    );
    await retract(server, 'branch=a', '--reason', 'r');
    expect([
      await server.rows('/api/results/both?branch=a'),
      await server.rows('/api/results/both?branch=b'),
    ]).toMatchObject([[], [{}]]);
  });

  it('leaves a configuration only as recent as its remaining runs', async () => {
    const configuration = { platform: 'idle' };
    await server.upload(upload({ configuration, timestamp: T0 - 1e7 }), upload({ configuration, at: 2 }));
    await retract(server, 'platform=idle', 'ref=r1002', '--reason', 'r');
    expect(await server.read('/api/results/layout?platform=idle')).toEqual([]);
    expect(await server.rows('/api/results/layout?platform=idle&recent=false')).toHaveLength(1);
  });

  it('holds when an older upload of the run, or an export of it, is imported again', async () => {
    const [first, second] = ['FAIL', 'CRASH'].map((actual) => upload({ suite: 'old', results: { t: { actual } } }));
    await server.upload(first, second);
    const [exported] = await server.read('/api/upload?suite=old');
    await retract(server, 'suite=old', '--reason', 'r');
    const { processing } = await server.upload(first, second, exported);
    expect(processing['suite-results'].description).toContain('retracted');
    expect(await server.read('/api/results/old')).toEqual([]);
  });

  it('reaches a run on a commit dated in the future, and takes its queue with it', async () => {
    const run = (queue: string, at: number) =>
      upload({ suite: 'clock', at, details: { link: `https://ci.test/builders/${queue}/builds/1` } });
    await server.upload(run('good', 1), run('bad', 2), run('bad', 9000));
    expect(await retract(server, 'suite=clock', `after_timestamp=${T0 + 120}`, '--reason', 'r')).toMatchObject({
      runs: 2,
    });
    expect(await server.read('/api/urls/queue?suite=clock')).toMatchObject([{ url: 'https://ci.test/builders/good' }]);
  });

  it('is refused when it no longer matches as many runs as were shown', async () => {
    await server.upload(upload({ suite: 'shown', at: 1 }), upload({ suite: 'shown', at: 2 }));
    expect((await server.post('/api/admin/retractions?suite=shown', { reason: 'r', expected_runs: 1 })).status).toBe(
      409,
    );
    expect(await server.rows('/api/results/shown')).toHaveLength(2);
  });

  it('is made once when its request is repeated', async () => {
    await server.upload(upload({ suite: 'again' }));
    const ask = (reason: string) => server.post('/api/admin/retractions?suite=again', { id: 'mine', reason });
    expect([await ask('r'), await ask('r'), await ask('other')]).toMatchObject([
      { body: { runs: 1 } },
      { body: { runs: 1 } },
      { status: 409 },
    ]);
  });

  it.each([
    [['--reason', 'r'], /Say which runs/, 2],
    [['suite=', '--reason', 'r'], /suite is empty/, 2],
    [['suite=layout', 'after_ref=', '--reason', 'r'], /after_ref is empty/, 2],
    [['after_branch=feature', '--reason', 'r'], /Did you mean branch/, 2],
    [['branch=a', 'branch=b', '--reason', 'r'], /one branch at a time/, 2],
    [['suite=layout'], /--reason/, 2],
    [['platfrom=mac', '--reason', 'r'], /Unknown query parameter "platfrom"/, 2],
    [['layout', '--reason', 'r'], /key=value/, 2],
    [['--undo', 'nothing'], /no retraction "nothing"/, 2],
    [['suite=none', '--reason', 'r'], /No run matches/, 1],
  ])('is refused for %j', async (args, cause, code) => {
    const before = await server.eventTypes();
    const { stdout, stderr, ...result } = await server.cli(['retract', ...args]);
    expect([stdout + stderr, result.code]).toEqual([expect.stringMatching(cause), code]);
    expect(await server.eventTypes()).toEqual(before);
  });
});
