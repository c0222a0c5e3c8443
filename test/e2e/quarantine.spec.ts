import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { FAILS, junit } from '../support/junit';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';

const STEADY = { adds: '', divides: '', rounds: '' };
const WHY = ['--suite', 'unit', '--reason', 'Races with the clock'];

function team(server: TestServer, key = '') {
  const folder = scratchFolder();
  const cli = (args: string[], ownKey = key) => server.cli(args, { RESULTS_SERVER_API_KEY: ownKey }, undefined, folder);
  return {
    cli,
    upload: async (at: number, tests: Record<string, string>, repository = 'app') => {
      const query = `suite=unit&repository=${repository}&branch=main&commit=r${at}&commit_time=${1.7e9 + at}`;
      const request = { method: 'POST', body: junit(tests), headers: { authorization: `Bearer ${key}` } };
      expect((await server.request(`/api/upload/report?${query}`, request)).status).toBe(200);
    },
    check: (tests: Record<string, string>, ...flags: string[]) => {
      writeFileSync(join(folder, 'junit.xml'), junit(tests));
      return cli(['check', 'junit.xml', '--suite', 'unit', ...flags]);
    },
  };
}

onShapes(EACH_READ_STORE, (newStores) => {
  it("excuses one project's test until it is released, also after a rebuild", async () => {
    const server = await TestServer.start({ environment: await newStores() });
    await server.healthy();
    const { upload, check, cli } = team(server);
    for (const repository of ['app', 'other']) await upload(1, STEADY, repository);
    const [failing, app] = [{ ...STEADY, divides: FAILS }, ['--project', 'app']];
    expect((await cli(['quarantine', 'add', 'c/divides', ...WHY])).stderr).toContain('Name the project');
    await server.run(['quarantine', 'add', 'c/divides', ...WHY, ...app, '--bug', 'https://bugs.test/1']);
    await server.restart({ withoutReadModels: true });

    const excused = await check(failing, ...app, '--json');
    expect([excused.code, JSON.parse(excused.stdout)]).toMatchObject([
      0,
      {
        new: 0,
        quarantined: 1,
        verdicts: { 'c/divides': { verdict: 'new', quarantine: { bug: 'https://bugs.test/1' } } },
      },
    ]);
    const beside = await check({ ...failing, adds: FAILS }, ...app, '--markdown');
    expect(beside).toMatchObject({ code: 1, stdout: expect.stringContaining('1 new failure') });
    expect(beside.stdout).toMatch(/In quarantine \(1\)[^]*Until .* UTC: `Races with the clock \(https:/);
    expect((await check(failing, '--project', 'other')).code).toBe(1);
    await server.run(['quarantine', 'remove', 'c.py::divides', '--suite', 'unit', ...app]);
    expect((await check(failing, ...app)).code).toBe(1);
    expect(await server.read('/api/quarantine?expired=true')).toEqual([]);
  });
});

it('needs more than an upload key, lists names for a runner, and ends by itself', async () => {
  const keys = { RESULTSDB_READ_KEYS: 'r', RESULTSDB_UPLOAD_KEYS: 'u', RESULTSDB_TRIAGE_KEYS: 't' };
  const server = await TestServer.start({ environment: keys });
  const { upload, check, cli } = team(server, 'u');
  await upload(1, STEADY);
  const add = (key: string, ...more: string[]) => cli(['quarantine', 'add', 'c/divides', ...WHY, ...more], key);
  for (const key of ['u', 'r'])
    expect(await add(key)).toMatchObject({ code: 2, stderr: expect.stringContaining('triage') });
  expect(await add('t', '--days', '14')).toMatchObject({ code: 0 });
  expect((await cli(['quarantine', 'list', '--suite', 'unit', '--names'])).stdout).toBe('c/divides\n');
  expect((await cli(['status'], 't')).code).toBe(2);

  await add('t', '--days', '0.00001');
  await eventually(async () => expect((await cli(['quarantine', 'list'], 't')).stdout).toContain('Expired'));
  expect((await cli(['quarantine', 'list', '--names'])).stdout).toBe('');
  expect((await check({ ...STEADY, divides: FAILS })).code).toBe(1);
});

it('points out a test that has been steady for long enough, and refuses what makes no sense', async () => {
  const server = await TestServer.start();
  const { upload, cli } = team(server);
  const post = (body: object) =>
    server.post('/api/quarantine', { suite: 'unit', test: 'c/divides', reason: 'Flaky', ...body });
  // It fails once in ten runs, so it needs thirty passes.
  for (let at = 1; at <= 40; at++) await upload(at, { ...STEADY, divides: at === 1 || at === 11 ? FAILS : '' });
  await post({});
  expect(await server.read('/api/quarantine')).toMatchObject([{ passes: 29, passes_needed: 30, steady: false }]);
  await upload(41, STEADY);
  expect((await cli(['quarantine', 'list'])).stdout).toContain('30 times in a row, and can be released');

  expect((await post({ test: 'divides' })).body).toMatchObject({ unknown_test: true });
  for (const [body, status, cause] of [
    [{ reason: ' ' }, 400, 'reason'],
    [{ bug: 'javascript:alert(1)' }, 400, 'bug'],
    [{ days: 0 }, 400, 'days'],
    [{ until: 1000 }, 400, 'has not passed'],
    [{ suite: 'unti' }, 404, 'no run'],
  ] as const)
    expect(await post(body)).toMatchObject({ status, body: { description: expect.stringContaining(cause) } });
});
