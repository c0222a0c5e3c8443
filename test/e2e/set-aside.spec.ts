import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { eventually } from '../support/eventually';
import { TestServer } from '../support/server';
import { beyondSqlite, EACH_READ_STORE, onShapes } from '../support/shapes';
import { expectEveryRun, numberedRun } from '../support/traffic';
import { upload } from '../support/uploads';

onShapes(beyondSqlite(EACH_READ_STORE), (newStores) => {
  it('lists an upload that cannot be projected, shows the rest, and takes it in on a retry', async () => {
    const server = await TestServer.start({ environment: await newStores() });
    await server.upload(...[0, 1, 2].map(numberedRun));
    const { id, attachment } = (await server.events()).filter(({ type }) => type === 'UploadReceived')[1]!;
    const setBody = (body: Uint8Array) => {
      const database = new Sqlite(join(server.data, 'log/events.sqlite'));
      database.prepare('UPDATE records SET attachment = ? WHERE id = ?').run(body, id);
      database.close();
    };
    setBody(attachment!.subarray(0, 20));
    expect(await server.cli(['rebuild'])).toMatchObject({ code: 1, stdout: expect.stringContaining(`Upload ${id}`) });

    await server.restart({ withoutReadModels: true });
    await expectEveryRun(server, [0, 2]);
    expect(await server.read('/api/layout/tests?test=new')).toEqual(['new-0', 'new-2']);
    expect(await server.cli(['status'])).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(`${id} +layout on mac .*: unexpected end`),
    });
    expect(await server.cli(['retry'])).toMatchObject({ code: 1 });

    setBody(attachment!);
    expect(await server.cli(['retry', id])).toMatchObject({ code: 0, stdout: `${id}: taken in\n` });
    await expectEveryRun(server, [0, 1, 2]);
    expect(await server.read('/api/admin/set-aside')).toEqual([]);
    expect(await server.cli(['retry', id])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('No upload with the id'),
    });
  });

  it('sets aside an upload too large for a block, until it is replaced or retracted', async () => {
    const server = await TestServer.start({ environment: await newStores() });
    const results = Object.fromEntries(
      [1, 2, 3, 4].map((n) => [`t${n}`, { dump: randomBytes(5e6).toString('base64') }]),
    );
    const { processing } = await server.upload(upload(), upload({ results }));
    expect(processing['suite-results']).toMatchObject({
      status: 'error',
      description: expect.stringContaining('set aside'),
    });
    expect(await server.read('/api/results/layout')).toEqual([]);
    await server.upload(upload());
    expect(await server.rows('/api/results/layout')).toHaveLength(1);
    expect(await server.read('/api/admin/set-aside')).toEqual([]);
    await server.upload(upload({ suite: 'other', results }));
    expect(await server.cli(['retract', 'suite=other', '--reason', 'Too large'])).toMatchObject({ code: 0 });
    expect(await server.cli(['status'])).toMatchObject({ code: 0 });
  });
});

it('sets aside an upload that runs the projector out of memory, and takes it in once there is more', async () => {
  const small = await TestServer.start({ environment: { NODE_OPTIONS: '--max-old-space-size=100' } });
  const folder = 'a-long-folder-name'.repeat(150);
  const results = { [folder]: Object.fromEntries(Array.from({ length: 45_000 }, (_, n) => [n, {}])) };
  await small.upload(numberedRun(0), upload({ suite: 'huge', results }), numberedRun(1));
  await eventually(() => expectEveryRun(small, [0, 1]));
  expect(await small.cli(['status'])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/huge on mac .*needs more memory/),
  });
  expect(await small.read('/api/results/huge')).toEqual([]);
  await small.stop();

  const large = await TestServer.start({ data: small.data });
  await large.healthy();
  expect(await large.cli(['retry'])).toMatchObject({ code: 0 });
  expect(await large.rows(`/api/results/huge/${folder}/44999`)).toHaveLength(1);
}, 120_000);
