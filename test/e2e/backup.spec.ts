import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { postArchive, zipOf } from '../support/archives';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { TestServer } from '../support/server';
import { beyondSqlite, EACH_ADAPTER, onShapes } from '../support/shapes';
import {
  allAnswers,
  expectEveryRun,
  numberedRun,
  READ_ROUTES,
  startUploading,
  STRICTER_RULES,
} from '../support/traffic';
import { commit, manyTests, upload } from '../support/uploads';

const ROUTES = [
  ...READ_ROUTES,
  'results/large',
  'failures/large',
  'results/layout?branch=release',
  'admin/retractions',
];

async function backUp(server: TestServer) {
  const file = join(scratchFolder(), 'backup');
  expect(await server.cli(['backup', file])).toMatchObject({ code: 0 });
  return file;
}

let original: TestServer;
let backup: string;
beforeAll(async () => {
  original = await TestServer.start();
  await original.register(commit(500));
  await original.upload(...[0, 1, 2, 3].map(numberedRun), upload({ commits: [commit(1, { branch: 'release' })] }));
  await original.upload({ ...numberedRun(2), test_results: numberedRun(9).test_results });
  // Noise does not compress, so this one is stored in parts.
  await original.upload(
    upload({
      suite: 'large',
      results: { ...manyTests(2000).results, noisy: { log: randomBytes(1_200_000).toString('base64') } },
    }),
  );
  expect(await original.eventTypes()).toContain('PartStored');
  await original.run(['retract', 'style=style-1', '--reason', 'Broken']);
  await original.run(['rebuild', '--rules', scratchFile('rules.json', JSON.stringify(STRICTER_RULES))]);
  backup = await backUp(original);
}, 120_000);

onShapes(beyondSqlite(EACH_ADAPTER), (newStores) => {
  it('restores a backup from SQLite, and its own backup goes back', async () => {
    const expected = await allAnswers(original, ROUTES);
    const moved = await TestServer.start({ environment: await newStores() });
    await moved.healthy();
    expect(await moved.cli(['restore', backup])).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining('resultsdb:'),
      stdout: expect.stringMatching(/^Restored \d+ records.*\n$/),
    });
    expect(await allAnswers(moved, ROUTES)).toEqual(expected);
    expect(await moved.cli(['restore', backup])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('not empty'),
    });

    const back = await TestServer.start();
    expect(await back.cli(['restore', await backUp(moved)])).toMatchObject({ code: 0 });
    expect(await allAnswers(back, ROUTES)).toEqual(expected);
    expect(await back.cli(['rebuild', '--rollback'])).toMatchObject({ code: 0 });
    await back.upload(numberedRun(7));
    await Promise.all([moved.stop(), back.stop()]);
  }, 200_000);
});

it('is consistent while uploads come in', async () => {
  const [server, copy] = await Promise.all([TestServer.start(), TestServer.start()]);
  const traffic = startUploading([server, server], numberedRun, 10);
  await traffic.acceptsMore(20);
  const accepted = [...traffic.accepted];
  const file = await backUp(server);
  await traffic.stop();
  await copy.run(['restore', file]);
  await expectEveryRun(copy, accepted);
});

describe('a restore', () => {
  const flipped = (bytes: Buffer, at: number) =>
    Buffer.from(bytes).fill(bytes.at(at)! ^ 1, at < 0 ? bytes.length + at : at, at < 0 ? undefined : at + 1);

  it('refuses a damaged file and a store that is not empty, and stores nothing', async () => {
    const [server, bytes] = [await TestServer.start(), readFileSync(backup)];
    for (const [content, cause] of [
      [flipped(bytes, 500_000), /checksum does not match/],
      [flipped(bytes, -1), /checksum does not match/],
      [bytes.subarray(0, -60), /cut off/],
      [Buffer.concat([bytes, bytes]), /followed by other data/],
      [Buffer.from('resultsdb backup 2\n'), /newer format/],
      [Buffer.from('{}'), /not a backup/],
    ] as const) {
      const result = await server.cli(['restore', scratchFile('backup', content)]);
      expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(cause) });
    }
    expect(await server.events()).toEqual([]);
    await server.register(commit(1));
    expect(await server.cli(['restore', backup])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('not empty'),
    });
    expect(await server.eventTypes()).toEqual(['CommitRegistered']);
  });

  it('that broke off lets nothing in or out until it is done again', async () => {
    const server = await TestServer.start();
    expect((await server.post('/api/admin/restore', readFileSync(backup).subarray(0, 900_000))).status).toBe(400);
    await server.stop();
    await server.start();
    expect((await server.post('/api/upload', upload())).status).toBe(503);
    expect((await server.get('/api/results/layout')).status).toBe(503);
    expect(await server.cli(['status'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('restore the same backup again'),
    });
    expect(await server.cli(['restore', backup])).toMatchObject({ code: 0 });
    expect(await allAnswers(server, ROUTES)).toEqual(await allAnswers(original, ROUTES));
  });
});

describe('an export', () => {
  it.each(['uploads.ndjson', 'uploads.gz', 'uploads.br'])('to %s imports as the same runs', async (name) => {
    const [server, copy] = await Promise.all([TestServer.start(), TestServer.start()]);
    const twoBranches = [commit(1, { branch: 'release' }), commit(1, { repository_id: 'other', branch: 'next' })];
    await server.register(commit(7));
    await server.upload(
      ...[0, 1, 2].map(numberedRun),
      JSON.stringify(upload({ commits: [{ repository_id: 'webkit', id: '1007' }], timestamp: undefined }), null, 2),
      upload({ commits: twoBranches, results: { first: {} } }),
      upload({ commits: twoBranches.slice(0, 1), results: { second: {} } }),
    );
    await server.run(['retract', 'style=style-1', '--reason', 'Broken']);
    const file = join(scratchFolder(), name);
    expect(await server.cli(['export', file])).toMatchObject({ code: 0, stdout: expect.stringContaining('5 uploads') });
    expect(await copy.cli(['import', file])).toMatchObject({ code: 0 });
    const routes = ['upload', 'upload?branch=release', 'upload?branch=next', 'results/layout'];
    expect(await allAnswers(copy, routes)).toEqual(await allAnswers(server, routes));
  });

  it.each(['export', 'backup'])('says so when the file of %s cannot be written', async (command) => {
    const folder = scratchFolder();
    for (const [file, cause] of [
      [join(folder, 'no/such'), /no such file or folder/],
      [folder, /it is a folder/],
    ] as const) {
      expect(await original.cli([command, file])).toMatchObject({ code: 2, stderr: expect.stringMatching(cause) });
    }
    expect(readdirSync(folder)).toEqual([]);
  });
});

it('carries the archives, unless told not to', async () => {
  const [original, copy] = await Promise.all([TestServer.start(), TestServer.start()]);
  const [large, small] = await Promise.all([zipOf({ 'a.bin': randomBytes(300_000) }), zipOf({ 'b.txt': 'text' })]);
  await postArchive(original, large, { at: 1 });
  await postArchive(original, small, { at: 2 });
  const [whole, slim] = ['whole', 'slim'].map((name) => join(scratchFolder(), name)) as [string, string];
  await Promise.all([original.run(['backup', whole]), original.run(['backup', slim, '--no-archives'])]);
  expect(readFileSync(slim).length).toBeLessThan(10_000);
  expect(await copy.cli(['restore', whole])).toMatchObject({ code: 0 });
  expect(Buffer.from(await (await fetch(`${copy.url}/api/upload/archive?ref=r1001`)).arrayBuffer()).equals(large)).toBe(
    true,
  );
  expect(await copy.read('/archive/b.txt?ref=r1002')).toBe('text');
});
