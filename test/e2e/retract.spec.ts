import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { allAnswers, numberedRun, READ_ROUTES } from '../support/traffic';
import { commit, T0, upload } from '../support/uploads';

const runs = [0, 1, 2, 3, 4, 5].map(numberedRun);
const retract = async (server: TestServer, ...args: string[]) =>
  JSON.parse((await server.cli(['retract', ...args, '--json'])).stdout);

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
