import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BREAK, runsOf } from '../support/alerts';
import { postArchive, zipOf } from '../support/archives';
import { profileOf, SHOP } from '../support/build-files';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { FAILS, junit } from '../support/junit';
import { TestServer } from '../support/server';
import { Receiver } from '../support/servers/receiver';
import { STRICTER_RULES } from '../support/traffic';
import { commit, upload } from '../support/uploads';

// Each folder here was written by one version, and is never changed. CONTRIBUTING.md says when to add one.
const FIXTURES = join(__dirname, 'stored');
const config = { archives: { keepDays: 1_000_000 } };

const QUERIES = [
  ...[
    'suites',
    'results/layout',
    'results/layout/d/breaks',
    'logs/layout/d/breaks',
    'failures/layout',
    'failures/unit',
    'regressions/layout',
    'upload',
    'urls',
    'archives',
  ].map((route) => `/api/${route}?recent=false`),
  '/api/results/layout?recent=false&branch=release',
  '/api/results-ews?recent=false&suite=layout&tests=t',
  '/api/commits',
  '/api/projects',
  '/api/commits?project=shop',
  '/api/builds/unit?project=shop&recent=false',
  '/api/history/unit/c/unlike?recent=false',
  '/api/measurements/speed?recent=false',
  '/api/changes/speed?recent=false',
  '/api/build-times/build?recent=false&causes=false',
  '/api/build-profiles/build?recent=false',
  '/api/quarantine?steadiness=false',
  '/api/rules',
  '/api/admin/retractions',
  '/archive/results.html?recent=false',
];

/** An answer may gain fields, but must keep those that it had. */
async function expectAnswers(server: TestServer, fixture: string) {
  await server.healthy();
  const answers = JSON.parse(readFileSync(join(FIXTURES, fixture, 'answers.json'), 'utf8'));
  for (const [path, answer] of Object.entries(answers))
    expect({ path, answer: await server.read(path) }).toMatchObject({ path, answer });
  // By the stored rules, WARNING fails. The one run that crashed is retracted.
  expect(await server.read('/api/failures/layout?recent=false')).toEqual(['__proto__', 'd/breaks']);
}

for (const fixture of readdirSync(FIXTURES))
  describe(`what was stored as ${fixture}`, () => {
    it('opens as a data folder, takes more, and replays', async () => {
      const data = scratchFolder();
      cpSync(join(FIXTURES, fixture, 'data'), data, { recursive: true });
      const server = await TestServer.start({ data, config });
      await expectAnswers(server, fixture);
      await server.restart({ withoutReadModels: true });
      await expectAnswers(server, fixture);
      expect((await server.upload(upload())).processing['test-results'].status).toBe('ok');
    });

    it('restores as a backup', async () => {
      const server = await TestServer.start({ config });
      expect(await server.cli(['restore', join(FIXTURES, fixture, 'backup')])).toMatchObject({ code: 0 });
      await expectAnswers(server, fixture);
    });
  });

const newFixture = process.env.RESULTSDB_TEST_NEW_FIXTURE;
if (newFixture) {
  it(`writes ${newFixture}`, async () => {
    const folder = join(FIXTURES, newFixture);
    mkdirSync(folder);
    const webhooks = [{ url: (await Receiver.start()).url(), suites: ['alerted'] }];
    const server = await TestServer.start({ data: join(folder, 'data'), config: { ...config, webhooks } });
    for (let at = 1; at <= 8; at++) {
      const results = {
        d: {
          breaks: at > 4 ? { actual: 'TEXT', log: `diff ${at}` } : { time: at },
          é: { actual: at === 8 ? 'CRASH' : 'PASS' },
        },
        ['__proto__']: { actual: 'WARNING' },
      };
      await server.upload(upload({ at, results, details: { link: `https://ci.test/${at}` } }));
    }
    await server.upload(upload({ commits: [commit(9, { branch: 'release' })] }));
    // Too large for one record, so it is stored in parts.
    await server.register(commit(10, { branch: 'wordy', message: 'long '.repeat(14_000) }));
    await server.post(
      '/api/upload/report?suite=unit&repository=app&branch=main&commit=abc&commit_time=1700000000',
      junit({ fails: FAILS, passes: '' }),
    );
    // The second commit is dated before its parent, and arrives first.
    for (const [commit, parents, time, tests] of [
      ['b'.repeat(40), 'a'.repeat(40), 1_700_000_100, { unlike: FAILS, later: '<skipped/>' }],
      ['a'.repeat(40), '9'.repeat(40), 1_700_000_200, { first: '' }],
    ] as const) {
      const query = `suite=unit&repository=shop&branch=develop&default_branch=develop&commit=${commit}&parents=${parents}&commit_time=${time}`;
      await server.post(`/api/upload/report?${query}`, junit(tests));
    }
    await server.run(['rename', 'c/first', 'c/unlike', '--suite', 'unit']);
    for (let at = 1; at <= 6; at++) {
      const query = `suite=speed&repository=bench&branch=main&commit=r${at}&commit_time=1700000000&better=lower`;
      await server.post(`/api/upload/report?${query}`, [{ name: 'size', unit: 'kB', value: at > 3 ? 20 : 10 }]);
    }
    await server.run(['accept', 'r4', '--suite', 'speed', '--reason', 'Intended']);
    const build_profile = profileOf(SHOP);
    await server.upload({ ...upload({ suite: 'build', at: 1 }), test_results: { results: {}, build_profile } });
    for (const test of ['d/breaks', 'd/é'])
      await server.run(['quarantine', 'add', test, '--suite', 'layout', '--reason', 'Flaky', '--until', '9000-01-01']);
    await server.run(['quarantine', 'remove', 'd/é', '--suite', 'layout']);
    await server.upload(...runsOf('alerted', { t: BREAK }, { commit: { repository_id: 'alerted' } }));
    await eventually(async () => expect(await server.eventTypes()).toContain('DeliveryEnded'));
    await server.post('/api/upload/ews', upload({ results: { t: { actual: 'TEXT' } } }));
    await postArchive(server, await zipOf({ 'results.html': 'the page' }));
    await server.run(['retract', 'suite=layout', 'ref=r1008', '--reason', 'A bad disk']);
    await server.run(['rebuild', '--rules', scratchFile('rules.json', JSON.stringify(STRICTER_RULES))]);
    await server.restart({ withoutReadModels: true });

    const answers: Record<string, unknown> = {};
    for (const path of QUERIES) answers[path] = await server.read(path);
    writeFileSync(join(folder, 'answers.json'), `${JSON.stringify(answers)}\n`);
    await server.run(['backup', join(folder, 'backup')]);
    await expectAnswers(server, newFixture);
    await server.stop();
    rmSync(join(folder, 'data/server.lock'));
  });
}
