import { once } from 'node:events';
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import Sqlite from 'better-sqlite3';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { resultsdb } from '../support/processes';
import { TestServer } from '../support/server';
import { upload, uuidOf } from '../support/uploads';

async function stoppedWith(...uploads: object[]) {
  const server = await TestServer.start();
  await server.upload(...uploads);
  await server.stop();
  return server;
}

let stopped: TestServer;
beforeAll(async () => (stopped = await stoppedWith(upload({ at: 1 }))));

/** The data folder of a server that took one upload. */
function usedFolder() {
  const data = scratchFolder();
  cpSync(stopped.data, data, { recursive: true });
  return data;
}

async function uuidsAfterStart(data: string) {
  const server = await TestServer.start({ data });
  await server.healthy();
  const rows = await server.rows('/api/results/layout');
  await server.stop();
  return rows.map((row) => row.uuid);
}

function replaceFolder(target: string, source: string) {
  rmSync(target, { recursive: true, force: true });
  cpSync(source, target, { recursive: true });
}

it('finishes an upload in flight on SIGTERM, and closes cleanly', async () => {
  const server = await TestServer.start();
  const sending = request(`${server.url}/api/upload`, { method: 'POST', headers: { expect: '100-continue' } });
  await once(sending, 'continue');
  const ended = server.stop();
  await eventually(() => expect(server.get('/__health')).rejects.toThrow());
  const [response] = await once(sending.end(JSON.stringify(upload())), 'response');
  expect(await json(response)).toMatchObject({ status: 'ok', processing: { 'test-results': { status: 'ok' } } });
  expect(await ended).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/"level":[456]0/) });
  expect(readdirSync(join(server.data, 'log'))).toEqual(['events.sqlite']);
});

it('does not wait for a connection that has sent nothing', async () => {
  const server = await TestServer.start();
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1').on('error', () => undefined);
  await once(socket, 'connect');
  expect(await server.stop()).toMatchObject({ code: 0 });
}, 30_000);

it('keeps an upload that was answered just before SIGKILL', async () => {
  const server = await TestServer.start();
  await server.upload(upload());
  await server.stop('SIGKILL');
  expect(await uuidsAfterStart(server.data)).toEqual([uuidOf(1)]);
});

describe('rebuilds the read models by itself', () => {
  it.each([
    ['when a generation is missing', /^generation/, (file: string) => rmSync(file)],
    ['when a generation is damaged', /^generation/, (file: string) => writeFileSync(file, 'damaged'.repeat(99))],
    ['when the control file is damaged', /^control/, (file: string) => writeFileSync(file, 'damaged'.repeat(99))],
  ])('%s', async (_, pattern, harm) => {
    const data = usedFolder();
    const read = join(data, 'read');
    const files = readdirSync(read).filter((name) => pattern.test(name));
    expect(files).toHaveLength(1);
    harm(join(read, files[0]!));
    expect(await uuidsAfterStart(data)).toEqual([uuidOf(1)]);
    expect(readdirSync(read)).toHaveLength(2);
  });

  it('when they are deleted under a running server, which then is asked to rebuild', async () => {
    const server = await TestServer.start();
    await server.upload(upload({ at: 1 }));
    rmSync(join(server.data, 'read'), { recursive: true });
    await server.upload(upload({ at: 2 }));
    expect(await server.cli(['rebuild'])).toMatchObject({ code: 0 });
    expect(await server.rows('/api/results/layout')).toHaveLength(2);
    await server.stop();
    expect(await uuidsAfterStart(server.data)).toEqual([uuidOf(1), uuidOf(2)]);
  });

  it('when they were made from another log', async () => {
    const [data, other] = [usedFolder(), await stoppedWith(upload({ at: 2 }))];
    replaceFolder(join(data, 'read'), join(other.data, 'read'));
    expect(await uuidsAfterStart(data)).toEqual([uuidOf(1)]);
  });

  it('when the log was put back to an older copy', async () => {
    const server = await TestServer.start({ data: usedFolder() });
    await server.upload(upload({ at: 2 }));
    await server.stop();
    replaceFolder(join(server.data, 'log'), join(stopped.data, 'log'));
    expect(await uuidsAfterStart(server.data)).toEqual([uuidOf(1)]);
  });
});

describe('refuses to start, in one line,', () => {
  async function expectRefusal(args: string[], cause: RegExp) {
    const { code, stderr } = await resultsdb(['serve', '--port', '0', ...args]);
    expect(stderr.split('\n').filter((line) => !line.includes('now projects'))).toEqual([
      expect.stringMatching(cause),
      '',
    ]);
    expect(code).toBe(2);
  }

  it.each([
    ['a newer log', 'log/events.sqlite', 'PRAGMA user_version = 99'],
    ['a newer read store', 'read/control.sqlite', 'PRAGMA user_version = 99'],
    [
      'a newer event',
      'log/events.sqlite',
      "INSERT INTO records VALUES (NULL, 's', 0, 'i', 'UploadReceived', 99, '{}', NULL)",
    ],
  ])('on %s', async (_, file, change) => {
    const data = usedFolder();
    new Sqlite(join(data, file)).exec(change).close();
    await expectRefusal(['--data', data], /has format 99.*Upgrade resultsdb/);
  });

  it('on a port in use', async () => {
    const { url } = await TestServer.start();
    await expectRefusal(['--data', scratchFolder(), '--port', new URL(url).port], /port is in use/);
  });

  it('on a data folder that another server has', async () => {
    const server = await TestServer.start();
    await expectRefusal(['--data', server.data], /Another resultsdb is already serving/);
    await server.upload(upload());
  });

  it('on a data folder that cannot be made', async () => {
    await expectRefusal(['--data', join(__filename, 'data')], /Cannot open the event log/);
  });
});
