import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { IS_THOROUGH } from '../support/requirements';
import { TestServer } from '../support/server';
import { EACH_ADAPTER, onShapes } from '../support/shapes';
import { allAnswers, expectEveryRun, numberedRun, startUploading, STRICTER_RULES } from '../support/traffic';
import { upload } from '../support/uploads';

/** Between requests. Without it the traffic takes every core, and each replay has hundreds of runs more to get through. */
const PAUSE_MS = IS_THOROUGH ? 0 : 40;

const rulesFile = (rules: object = STRICTER_RULES) => scratchFile('rules.json', JSON.stringify(rules));
const runs = (count: number) => Array.from({ length: count }, (_, n) => numberedRun(n));
const failedCounts = async (server: TestServer) => [
  ...new Set((await server.rows('/api/results/layout?limit=100000')).map(({ stats }) => stats.tests_failed)),
];

async function succeed(server: TestServer, ...args: string[]) {
  const result = await server.cli([...args, '--json']);
  expect(result).toMatchObject({ code: 0 });
  return JSON.parse(result.stdout);
}

async function newServerWith(rules: object | undefined, uploads: object[]) {
  const server = await TestServer.start();
  await server.healthy();
  if (rules) await succeed(server, 'rebuild', '--rules', rulesFile(rules));
  await server.upload(...uploads);
  return server;
}

onShapes(EACH_ADAPTER, (newStores) => {
  it('changes the rules and rolls them back under traffic, with no error and no mixed answer', async () => {
    const server = await TestServer.start({ environment: await newStores() });
    const traffic = startUploading([server], numberedRun, PAUSE_MS);
    await traffic.acceptsMore(10);
    const seen: number[][] = [];
    let isReading = true;
    const readerSees = (count: number) => eventually(() => expect(seen.at(-1)).toEqual([count]));
    const reader = (async () => {
      while (isReading) {
        const newest = traffic.accepted.at(-1);
        expect(await server.rows(`/api/results/layout/new-${newest}`)).toHaveLength(1);
        const counts = await failedCounts(server);
        if (String(counts) !== String(seen.at(-1))) seen.push(counts);
        await sleep(PAUSE_MS);
      }
    })();
    await readerSees(1);
    await succeed(server, 'rebuild', '--rules', rulesFile());
    expect(await failedCounts(server)).toEqual([3]);
    await readerSees(3);
    const { read_store: rebuilt } = await succeed(server, 'status');
    await succeed(server, 'rebuild', '--rollback');
    expect(await failedCounts(server)).toEqual([1]);
    expect((await succeed(server, 'status')).read_store.generation).toBe(rebuilt.previous_generation);
    await readerSees(1);
    isReading = false;
    await Promise.all([reader, traffic.stop()]);
    expect(seen).toEqual([[1], [3], [1]]);
    expect(traffic.refused).toEqual([]);
    await expectEveryRun(server, traffic.accepted);

    const uploads = traffic.accepted.map(numberedRun);
    const underDefaults = await allAnswers(await newServerWith(undefined, uploads));
    expect(await allAnswers(server)).toEqual(underDefaults);

    await succeed(server, 'rebuild', '--rules', rulesFile());
    await server.restart({ withoutReadModels: true });
    expect(await allAnswers(server)).toEqual(await allAnswers(await newServerWith(STRICTER_RULES, uploads)));
    // The generation before is gone, so this one has to replay.
    await succeed(server, 'rebuild', '--rollback');
    expect(await allAnswers(server)).toEqual(underDefaults);
    await server.restart({ withoutReadModels: true });
    expect(await allAnswers(server)).toEqual(underDefaults);
    expect(await server.cli(['rebuild', '--rollback'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no rebuild to roll back'),
    });
  }, 200_000);

  it('holds one rebuild at a time, until it is cancelled or a projector takes it up', async () => {
    const options = { environment: await newStores(), data: scratchFolder() };
    const first = await TestServer.start(options);
    await first.upload(...runs(3));
    await first.stop();
    const api = await TestServer.start({ ...options, args: ['--role', 'api'] });
    const waiting = api.cli(['rebuild', '--rules', rulesFile()]);
    await eventually(async () => expect((await api.read('/api/admin/status')).rebuild?.state).toBe('waiting'));
    expect((await succeed(api, 'status')).rebuild).toMatchObject({ state: 'waiting' });
    expect(await api.cli(['rebuild'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Another rebuild is under way'),
    });
    await succeed(api, 'rebuild', '--cancel');
    expect(await waiting).toMatchObject({ code: 1, stdout: expect.stringContaining('cancelled') });

    const request = { id: 'mine', rules: STRICTER_RULES };
    for (const repeat of [request, request]) expect((await api.post('/api/admin/rebuilds', repeat)).status).toBe(200);
    await api.stop('SIGKILL');
    await first.start();
    await eventually(async () => expect(await first.read('/api/admin/rebuilds/mine')).toMatchObject({ state: 'done' }));
    expect(await failedCounts(first)).toEqual([3]);
    expect((await first.post('/api/admin/rebuilds/mine/cancel')).status).toBe(409);
  });
});

it('reports the difference in a dry run, and changes nothing', async () => {
  const other = upload({
    suite: 'other',
    results: { a: { actual: 'ERROR' }, b: { actual: 'TEXT', expected: 'FAIL' } },
  });
  const server = await newServerWith(undefined, [...runs(3), upload({ at: 9 }), other]);
  await server.restart();
  const state = async () => [
    await allAnswers(server),
    await server.eventTypes({ except: '' }),
    (await succeed(server, 'status')).read_store,
  ];
  const before = await state();
  const rules = rulesFile({ aliases: { MISSING: 'FAIL' }, failsAt: 'FAIL', expectedCovers: { FAIL: [] } });
  const none = { count: 0, tests: [] };
  expect((await succeed(server, 'rebuild', '--rules', rules, '--dry-run')).difference).toEqual([
    {
      suite: 'layout',
      runs: 4,
      runs_changed: 3,
      start_failing: { count: 1, tests: [{ test: 'lost', runs: 3, unexpected_runs: 3 }] },
      stop_failing: none,
    },
    {
      suite: 'other',
      runs: 1,
      runs_changed: 1,
      start_failing: { count: 1, tests: [{ test: 'b', runs: 0, unexpected_runs: 1 }] },
      stop_failing: { count: 1, tests: [{ test: 'a', runs: 1, unexpected_runs: 1 }] },
    },
  ]);
  const { stdout } = await server.cli(['rebuild', '--rules', rules, '--dry-run']);
  expect(stdout).toMatch(/^layout: 3 of 4 runs would change their counts\n {2}1 test would start failing:\n {4}lost /);
  expect(await state()).toEqual(before);
});

it('derives every count, failure list and summary from the rules', async () => {
  const results = { leaks: { actual: 'leak' }, excused: { actual: 'LEAK', expected: 'CRASH' } };
  const rules = { ranks: { LEAK: 4 }, aliases: { leak: 'LEAK' }, expectedCovers: { CRASH: ['LEAK'] } };
  const server = await newServerWith(rules, [upload({ results })]);
  const stats = { tests_crashed: 0, tests_timedout: 2, tests_failed: 2, tests_unexpected_failed: 1 };
  expect(await server.rows('/api/results/layout')).toMatchObject([{ stats }]);
  expect(await server.rows('/api/failures/layout?collapsed=false')).toMatchObject([{ leaks: 'LEAK' }]);
  expect(await server.read('/api/results-summary/layout/leaks')).toMatchObject({ leak: 100, pass: 0 });
  // Without --rules, a rebuild keeps them.
  const { rules_id } = await succeed(server, 'rebuild');
  expect((await succeed(server, 'status')).rules).toMatchObject({ id: rules_id, aliases: rules.aliases });
  await server.stop();
  expect((await server.events()).findLast(({ type }) => type === 'UploadProcessed')!.event.data.rulesId).toBe(rules_id);
});

it('goes by the log when the read store is from before a change of rules', async () => {
  const server = await newServerWith(undefined, runs(1));
  const [read, copy] = [join(server.data, 'read'), scratchFolder()];
  await server.stop();
  cpSync(read, copy, { recursive: true });
  await succeed(await server.start(), 'rebuild', '--rules', rulesFile());
  await server.stop();
  rmSync(read, { recursive: true });
  cpSync(copy, read, { recursive: true });
  await (await server.start()).healthy();
  expect(await failedCounts(server)).toEqual([3]);
});

it('refuses a bad rules file, naming the file and the key or line', async () => {
  const server = await TestServer.start();
  for (const [content, cause] of [
    ['\ufeff{"aliases": {"MISSING": "FAILED"}}', /rules\.json: aliases\.MISSING must be/],
    ['{\r\n  "failsAt": "FAIL",\r\n}', /rules\.json: .* at line 3/],
  ] as const) {
    const result = await server.cli(['rebuild', '--rules', scratchFile('rules.json', content)]);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(cause) });
  }
  expect(await server.post('/api/admin/rebuilds', { dryRun: true })).toMatchObject({ status: 400 });
  expect(await server.events()).toEqual([]);
});

it('measures lag against the log itself, with no projector running', async () => {
  const server = await newServerWith(undefined, runs(1));
  await server.restart();
  expect((await server.cli(['status'])).stdout).toMatch(/Event log +SQLite, [\d.]+ kB\n.*\nLag +none\n/);
  await server.stop();
  const api = await TestServer.start({ data: server.data, args: ['--role', 'api'] });
  const queued = api.upload(numberedRun(1));
  await eventually(async () => expect((await succeed(api, 'status')).lag).toEqual({ behind: 2, unit: 'events' }));
  await server.start();
  await queued;
});
