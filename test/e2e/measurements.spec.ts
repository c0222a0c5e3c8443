import { brotliDecompressSync } from 'node:zlib';
import { scratchFile } from '../support/cleanup';
import { start } from '../support/processes';
import { randomStream } from '../support/random';
import { describeWithShared, sharedFile } from '../support/requirements';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { commit, upload, type UploadOptions, uuidOf } from '../support/uploads';

const random = randomStream(19);
const around = (level: number, count = 1) => Array.from({ length: count }, () => level * (1 + 0.02 * (random() - 0.5)));
const time = (values: unknown[], more: object = {}) => ({
  test: 'parse',
  metric: 'Time',
  unit: 'ms',
  better: 'lower',
  values,
  ...more,
});

function measured(measurements: unknown, options: UploadOptions) {
  const { test_results, ...header } = upload({ suite: 'speed', ...options });
  return { ...header, test_results: { results: {}, measurements } };
}

onShapes(EACH_READ_STORE, (newStores) => {
  it('finds the commit that slowed a series, and follows late, replaced and retracted runs', async () => {
    const server = await TestServer.start({ environment: await newStores() });
    await server.healthy();
    const others = Array.from({ length: 130 }, (_, n) => time([n - 1], { test: `steady ${n}` }));
    await server.register(commit(11));
    for (const at of [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13, 14, 15]) {
      // The tool changes its unit as the time grows.
      await server.upload(
        measured([...others, at > 10 ? time(around(0.15, 3), { unit: 's' }) : time(around(100, 3))], { at }),
      );
    }
    const changes = () => server.read('/api/changes/speed');
    expect(await changes()).toMatchObject([
      {
        test: 'parse',
        kind: 'regression',
        status: 'open',
        good_uuid: uuidOf(10),
        bad_uuid: uuidOf(12),
        commits: [commit(11), commit(12)],
        unit: 's',
        before: expect.closeTo(0.1),
        change: expect.closeTo(0.5, 1),
      },
    ]);
    const [series, another] = await server.read('/api/measurements/speed?test=parse&metric=Time');
    expect([series.unit, series.points.length, another]).toEqual(['s', 14, undefined]);
    expect(series.points[0]).toMatchObject({ uuid: uuidOf(1), value: expect.closeTo(0.1), values: { length: 3 } });
    expect((await server.read('/api/measurements/speed?test=steady 0&limit=1'))[0].points).toMatchObject([
      { value: -1 },
    ]);

    await server.upload(measured([time(around(150))], { at: 11 }));
    expect(await changes()).toMatchObject([{ commits: [commit(11)] }]);
    await server.upload(measured([time(around(100))], { at: 11 }));
    expect(await changes()).toMatchObject([{ commits: [commit(12)] }]);
    expect((await server.run(['changes', '--suite', 'speed'])).stdout).toMatch(
      /\+\d\d(\.\d)?% regression {2}parse: Time.*\n.*1 suspect:\n.*r1012/,
    );

    expect((await server.cli(['accept', 'r1005', '--suite', 'speed', '--reason', 'No'])).stderr).toContain(
      'No such change',
    );
    await server.run(['accept', 'r1012', '--suite', 'speed', '--reason', 'It checks more']);
    const accepted = await changes();
    expect(accepted).toMatchObject([{ status: 'accepted', reason: 'It checks more' }]);
    await server.restart({ withoutReadModels: true });
    expect(await changes()).toEqual(accepted);

    for (const at of [16, 17, 18, 19, 20, 21])
      await server.upload(measured([time(around(at < 18 ? 150 : 100))], { at }));
    expect(await changes()).toMatchObject([
      { kind: 'improvement' },
      { status: 'recovered', recovered_uuid: uuidOf(18) },
    ]);
    await server.run(['retract', 'suite=speed', 'after_ref=r1012', 'before_ref=r1017', '--reason', 'A hot room']);
    expect(await changes()).toEqual([]);
  });
});

describe('with a history of one series', () => {
  let server: TestServer;
  beforeAll(async () => {
    server = await TestServer.start();
    for (let at = 1; at <= 12; at++)
      await server.upload(measured([time(around(100, 10)), time([7], { metric: 'Allocations', unit: '' })], { at }));
  });
  const fileOf = (...measurements: object[]) => scratchFile('run.json', JSON.stringify(measured(measurements, {})));
  const check = (file: string, ...flags: string[]) =>
    server.cli(['check', file, '--project', 'webkit', '--base', 'r1012', ...flags]);

  it.each<[string, object[], string[], number, string]>([
    ['within the noise', [time([100.3, 99.8])], [], 0, '1 within the noise'],
    ['slower, in another unit', [time([0.12, 0.121], { unit: 's' })], ['--markdown'], 1, '**slower +2'],
    ['one slow point', [time([102.5])], [], 2, 'Run it again'],
    ['slower by less than matters', [time([120, 121])], ['--least', '30'], 0, '1 within the noise'],
    [
      'slower in another metric',
      [time([120, 121]), time([7], { metric: 'Allocations', unit: '' })],
      ['--metric', 'Allocations'],
      0,
      '1 measurement',
    ],
    ['better the other way', [time([50, 51], { better: 'higher' })], [], 2, 'better the other way'],
    ['short of a metric', [time([100, 100])], ['--metric', 'Time', '--metric', 'Tim'], 0, 'the metric "Tim"'],
    ['new', [time([1], { test: 'other' })], [], 2, 'went unjudged'],
  ])('check on a change that is %s', async (_, measurements, flags, code, words) =>
    expect(await check(fileOf(...measurements), ...flags)).toMatchObject({
      code,
      stdout: expect.stringContaining(words),
    }),
  );

  it("takes no verdict from another kind of machine's history", async () => {
    const run = measured([time([100, 100])], { configuration: { platform: 'linux' } });
    expect(await check(scratchFile('run.json', JSON.stringify(run)))).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('another kind of machine'),
    });
  });

  it('refuses to list the changes of a series that there is not', async () =>
    expect(await server.cli(['changes', '--suite', 'speed', '--metric', 'Tim'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('No series matches'),
    }));

  it('compares unlike configurations, and no commit with itself', async () => {
    await server.register(commit(14));
    await server.upload(measured([time(around(100, 10))], { suite: 'two', at: 12 }));
    const configuration = { platform: 'linux', version: '6.1' };
    await server.upload(measured([time(around(120, 10))], { suite: 'two', at: 12, configuration }));
    const compare = (...sides: string[]) => server.cli(['compare', ...sides, '--suite', 'two']);
    expect(await compare('platform=mac', 'platform=linux')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('slower +'),
    });
    expect(await compare('r1012', 'r1014')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('the same runs'),
    });
  });

  it('judges a change to another branch by the default one only up to the fork', async () => {
    const send = (value: number, at: number, branch = 'main') =>
      server.upload(measured([time(around(value))], { suite: 'forked', commits: [commit(at, { branch })] }));
    for (let at = 21; at <= 30; at++) await send(at < 26 ? 100 : 200, at);
    await server.register(commit(25.5, { branch: 'release', revision: 2025 }));
    const question = { project: 'webkit', branch: 'release', uuid: uuidOf(31), measurements: [time([200, 201])] };
    const ask = async () => (await server.post('/api/measurement-verdicts/forked', question)).body;
    expect(await ask()).toMatchObject({
      verdicts: [{ verdict: 'slower', points: 5 }],
      notes: [expect.stringContaining('main stands in')],
    });
    await send(100, 31, 'release');
    expect(await ask()).toMatchObject({ verdicts: [{ verdict: 'slower', points: 6 }], notes: [] });
  });

  it("takes tests' durations for series too", async () => {
    for (let at = 1; at <= 10; at++) {
      const [steady, slowed] = [around(900)[0], around(at > 6 ? 500 : 100)[0]];
      const hangs = at > 6 ? { actual: 'TIMEOUT', time: 30 } : { time: 1 };
      await server.upload(
        upload({ at, results: { steady: { time: steady }, slowed: { time: slowed }, hangs, untimed: {} } }),
      );
    }
    expect(await server.read('/api/durations/layout?limit=2')).toMatchObject([
      {
        totals: { length: 10 },
        slowest: [{ test: 'steady' }, { test: 'slowed' }],
        slower: [{ change: expect.closeTo(0.43, 1) }, { test: 'slowed', commits: [commit(7)] }],
      },
    ]);
    const [own] = await server.read('/api/durations/layout?test=slowed');
    expect(own).toMatchObject({ slowest: [{ test: 'slowed' }], slower: [{ test: 'slowed' }] });
    expect(own.totals[0].value).toBeCloseTo(100, -1);
    expect(await server.read('/api/durations/layout?test=none')).toEqual([]);
    expect((await server.run(['durations', '--suite', 'layout'])).stdout).toMatch(
      /slower \+[34]\d\d.*slowed, .*\n.*1 suspect:\n.*r1007/,
    );
  });

  it('compares two branches, and two files with no server', async () => {
    await server.upload(measured([time(around(110, 10))], { commits: [commit(13, { branch: 'pull/1' })] }));
    const stored = await server.cli(['compare', 'branch=main', 'branch=pull/1', '--suite', 'speed']);
    expect(stored).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/slower \+(9|10).*parse: Time[^]*one side only {2}parse: Allocations/),
    });
    const files = async (a: number[], b: number[]) => {
      const { code, stdout } = await server.cli(['compare', fileOf(time(a)), fileOf(time(b)), '--json'], {
        RESULTSDB_SERVER: 'none',
      });
      return [code, JSON.parse(stdout).measurements[0].verdict];
    };
    expect(await files(around(100, 20), around(90, 20))).toEqual([0, 'faster']);
    expect(await files([100], [120])).toEqual([2, 'needs more runs']);
  });

  it.each([
    [[time([1, '2'])], 'measurements[0].values, of "parse: Time", must be a number'],
    [[time([])], 'a list of at least one number'],
    [[time([1], { better: 'faster' })], 'measurements[0].better'],
    [[time([1]), time([1], { unit: 'B' })], 'both in "ms" and in "B"'],
  ])('refuses %j by name', async (measurements, words) =>
    expect(await server.post('/api/upload', measured(measurements, {}))).toMatchObject({
      status: 400,
      body: { description: expect.stringContaining(words) },
    }),
  );
});

it("takes perf.webkit.org's reports, with a key for a password that is not stored", async () => {
  const server = await TestServer.start({ environment: { RESULTSDB_UPLOAD_KEYS: 'bot-secret' } });
  const report = {
    builderName: 'Perf',
    buildTag: '7',
    buildTime: new Date().toISOString().slice(0, 19),
    builderPassword: 'bot-secret',
    platform: 'Mac',
    revisions: {
      WebKit: { revision: 'a'.repeat(40), timestamp: '2024-02-01 08:48:05 +0000' },
      macOS: { revision: '23A1' },
    },
    tests: {
      All: {
        metrics: { Time: ['Total'] },
        tests: { a: { metrics: { Time: { current: [1, 2] } } }, b: { metrics: { Time: { current: [3, 4] } } } },
      },
    },
  };
  const send = async (...reports: object[]) => {
    const { status, body } = await server.post('/api/report', reports);
    return [status, body.status, body.processedRuns];
  };
  expect(await send({ ...report, builderPassword: 'wrong' })).toEqual([200, 'BuilderNotFound', 0]);
  expect(await send(report, { ...report, buildTime: undefined })).toEqual([200, 'MissingBuildTime', 1]);
  expect(await send(report)).toEqual([200, 'OK', 1]);
  expect(await server.read('/api/measurements/performance?test=All')).toMatchObject([
    { project: 'webkit', configuration: { platform: 'Mac', sdk: '23A1' }, unit: 'ms', points: [{ values: [4, 6] }] },
  ]);
  const stored = (await server.events()).find(({ type }) => type === 'UploadReceived')!;
  const body = brotliDecompressSync(await stored.event.loadAttachment()).toString();
  expect([body.includes('builderName'), body.includes('bot-secret')]).toEqual([true, false]);
});

describeWithShared('bench/changes.mjs')('on real series with labelled changes', () => {
  it('has an F1 of at least 0.92', async () => {
    const { url } = await TestServer.start();
    const { stdout } = await start(process.execPath, [sharedFile('bench/changes.mjs'), url]).ended;
    expect(Number(/^F1 ([\d.]+)/.exec(stdout)?.[1])).toBeGreaterThanOrEqual(0.92);
  }, 180_000);
});
