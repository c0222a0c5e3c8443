import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { BIN, type Environment, start } from '../support/processes';
import { TestServer } from '../support/server';
import { describeWithMongod, Mongod } from '../support/servers/mongodb';
import { EventStoreStandIn } from '../support/servers/stand-in';
import { EACH_ADAPTER, onShapes } from '../support/shapes';
import { allAnswers, expectEveryRun, numberedRun, startUploading } from '../support/traffic';

const asApi = (environment: Environment, data?: string) =>
  TestServer.start({ environment, data, args: ['--role', 'api'] });

/** The number of times that a process has taken the lease. */
const termsOf = ({ output }: ReturnType<typeof start>) => output.stderr.split('now projects').length - 1;

function startProjector(environment: Environment, data = scratchFolder()) {
  return start(process.execPath, [BIN, 'serve', '--role', 'projector', '--data', data], environment);
}

onShapes(EACH_ADAPTER, (newStores) => {
  it('shows an upload on one API process as soon as another has answered it', async () => {
    const [environment, data] = [await newStores(), scratchFolder()];
    const projector = await TestServer.start({ environment, data, args: ['--role', 'projector'] });
    const apis = await Promise.all([asApi(environment, data), asApi(environment, data)]);
    for (let n = 0; n < 20; n++) {
      expect((await apis[n % 2]!.upload(numberedRun(n))).processing['test-results'].status).toBe('ok');
      expect(await apis[1 - (n % 2)]!.rows(`/api/results/layout/new-${n}`)).toHaveLength(1);
    }
    await projector.healthy();
    expect((await projector.get('/api/suites')).status).toBe(404);
    expect(apis.map(({ process }) => termsOf(process))).toEqual([0, 0]);
    await Promise.all([projector, ...apis].map((server) => server.stop()));
  });
});

describeWithMongod('two API processes and two projectors', () => {
  it('lose nothing and repeat nothing through every fault', async () => {
    const [log, mongod] = await Promise.all([EventStoreStandIn.start(), Mongod.start()]);
    const environment = { RESULTSDB_EVENTSTORE_URL: log.url, RESULTSDB_MONGODB_URL: mongod.url };
    const first = startProjector(environment);
    await eventually(() => expect(termsOf(first)).toBe(1));
    const second = startProjector(environment);
    const apis = await Promise.all([asApi(environment), asApi(environment)]);
    // A third client keeps replacing the same runs, so that a late write from a former holder would show.
    const replacing = (n: number) => ({
      ...numberedRun(n),
      suite: 'replaced',
      timestamp: 1,
      commits: numberedRun(1).commits,
    });
    const traffic = startUploading(apis);
    const replacements = startUploading([apis[0]], replacing);

    await traffic.acceptsMore(15);
    expect(termsOf(second)).toBe(0);
    first.child.kill('SIGSTOP');
    await eventually(() => expect(termsOf(second)).toBe(1));
    await traffic.acceptsMore(15);
    first.child.kill('SIGCONT');
    await traffic.acceptsMore(15);

    second.child.kill('SIGKILL');
    await eventually(() => expect(termsOf(first)).toBe(2));
    startProjector(environment);
    await traffic.acceptsMore(15);

    await mongod.kill();
    await mongod.start();
    await traffic.acceptsMore(15);
    for (let drops = 0; drops < 3; drops++) {
      log.answersToLose = 2;
      await log.dropConnections();
      await traffic.acceptsMore(15);
    }
    await Promise.all([traffic.stop(), replacements.stop()]);
    await eventually(async () =>
      expect((await apis[0].upload(numberedRun(0))).processing['test-results'].status).toBe('ok'),
    );

    expect([...traffic.refused, ...replacements.refused].filter((status) => status !== 503)).toEqual([]);
    await eventually(() => expectEveryRun(apis[1], traffic.accepted));
    const received = (await apis[0].events()).filter(
      ({ type, event }) => type === 'UploadReceived' && event.data.suite === 'layout',
    );
    expect(new Set(received.map(({ stream }) => stream)).size).toBe(received.length);

    const rebuilt = await TestServer.start({
      environment: { ...environment, RESULTSDB_MONGODB_URL: `${mongod.url}/fresh` },
    });
    await rebuilt.healthy();
    for (const routes of [undefined, ['results/replaced', 'results/replaced/always', 'failures/replaced']]) {
      expect(await allAnswers(apis[0], routes)).toEqual(await allAnswers(rebuilt, routes));
    }
  }, 300_000);
});
