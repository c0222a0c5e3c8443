import { readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { FAILS } from '../support/junit';
import { describeWithShared, sharedFile } from '../support/requirements';
import { TestServer } from '../support/server';
import { T0 } from '../support/uploads';

const README = 'samples/faults/README.md';
const COUNTS = ['distinct', 'passed', 'failed', 'errored', 'skipped', 'flaky'];

let server: TestServer;
beforeAll(async () => (server = await TestServer.start()));

const upload = (suite: string, at: number, ...args: string[]) =>
  server.run([
    'upload',
    ...args,
    '--suite',
    suite,
    '--json',
    '--repository',
    'app',
    '--branch',
    'main',
    '--commit',
    `${at}`.repeat(40),
    '--commit-time',
    `${T0 + at}`,
    '--timestamp',
    `${Math.floor(Date.now() / 1000) - 9 + at}`,
  ]);
const check = (suite: string, ...args: string[]) =>
  server.cli(['check', ...args, '--suite', suite, '--project', 'app', '--base', '1'.repeat(40)]);

describeWithShared(README)('reports that are easily misread', () => {
  const sample = (name: string) => sharedFile(`samples/faults/${name}`);
  const rows = () =>
    readFileSync(sharedFile(README), 'utf8')
      .split('\n')
      .filter((line) => line.startsWith('| `'))
      .map((line) => line.split('|').map((cell) => cell.trim().replaceAll('`', '')))
      .map(([, name, , ...cells]) => ({ name: name!, counts: cells.slice(0, COUNTS.length) }));

  it('have the right counts on the server', async () => {
    const counted = rows().filter(({ counts }) => counts[0] !== '-');
    expect(counted.length).toBeGreaterThan(10);
    for (const [at, { name, counts }] of counted.entries()) {
      const receipt = JSON.parse((await upload(`counts${at}`, 1, sample(name))).stdout);
      expect([name, ...COUNTS.map((count) => `${receipt[count]}`)]).toEqual([name, ...counts]);
    }
  }, 120_000);

  it.each(['pytest-interrupted', 'node-parent-fails', 'totals-say-errors'])(
    '%s is not green until it is run again',
    async (name) => {
      const file = sample(`false-green/${name}.xml`);
      await upload(name, 1, file);
      expect(await check(name, file)).toMatchObject({ code: 2, stdout: expect.stringContaining('No verdict') });
      expect(await server.cli(['failures', '--suite', name])).toMatchObject({
        code: 2,
        stdout: expect.stringContaining('went wrong'),
      });
      const mended = readFileSync(file, 'utf8').replace(/<testcase time[^>]*>|<!-- fail 1 -->|errors="2"/g, '');
      await upload(name, 1, scratchFile('mended.xml', mended));
      expect((await server.cli(['failures', '--suite', name])).code).toBe(0);
    },
  );

  it.each([
    'unittest-timestamp',
    'karma-browser-version',
    'rspec-worker',
    'java-lambda',
    'node-load-failure',
    'twin-in-another-shard',
  ])('%s keeps its history', async (name) => {
    await upload(name, 1, sample(`names/${name}/run-1.xml`));
    expect(await check(name, sample(`names/${name}/run-2.xml`))).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 already failing'),
    });
  });

  it('are not green in a folder beside a report that cannot be read', async () => {
    const folder = scratchFolder();
    for (const name of ['gtester.xml', 'folder-with-trx/ui.xml'])
      symlinkSync(sample(`false-green/${name}`), join(folder, basename(name)));
    await upload('unread', 1, folder);
    expect(await check('unread', folder)).toMatchObject({ code: 2, stdout: expect.stringContaining('gtester') });
    expect(await server.cli(['failures', '--suite', 'unread'])).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('went wrong'),
    });
  });

  it('takes a word for what repeats are, and keeps it for a rebuild', async () => {
    const file = sample('false-flake/gradle-parameterized.xml');
    expect(await upload('repeats', 1, file)).toMatchObject({ stdout: expect.stringContaining('--repeats tests') });
    expect(await check('repeats', file)).toMatchObject({ code: 0, stdout: expect.stringContaining('Flaky (1)') });
    expect(JSON.parse((await upload('repeats', 2, file, '--repeats', 'tests')).stdout)).toMatchObject({
      failed: 1,
      flaky: 0,
    });
    expect((await check('repeats', file, '--repeats', 'tests')).stdout).toMatch(/FAIL +org/);
    expect((await server.cli(['rebuild'])).code).toBe(0);
    expect((await server.cli(['failures', '--suite', 'repeats'])).code).toBe(1);
  });
});

it('tells apart two tests with one name that only ever run in different shards', async () => {
  const shard = (file: string, outcome = '') =>
    scratchFile(
      'junit.xml',
      `<testsuite name="s"><testcase classname="c" name="t" file="${file}">${outcome}</testcase><testcase classname="c" name="in ${file}" file="${file}"/></testsuite>`,
    );
  await upload('shards', 1, shard('a/x.js', FAILS));
  await upload('shards', 1, shard('b/x.js'));
  expect(await server.cli(['failures', '--suite', 'shards', '--project', 'app'])).toMatchObject({ code: 1 });
  expect(await check('shards', shard('a/x.js', FAILS))).toMatchObject({ code: 0 });
  expect(await check('shards', shard('b/x.js', FAILS))).toMatchObject({ code: 1 });
});
