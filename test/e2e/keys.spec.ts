import { brotliDecompressSync } from 'node:zlib';
import { scratchFolder } from '../support/cleanup';
import { resultsdb } from '../support/processes';
import { TestServer } from '../support/server';
import { commit, upload } from '../support/uploads';

const bearer = (key: string) => ({ authorization: `Bearer ${key}` });

describe('with all three kinds of key', () => {
  let server: TestServer;
  beforeAll(async () => {
    const environment = {
      RESULTSDB_UPLOAD_KEYS: 'secret-old, secret-upload',
      RESULTSDB_ADMIN_KEYS: 'secret-admin',
      RESULTSDB_READ_KEYS: 'secret-read',
    };
    server = await TestServer.start({ environment });
  });

  it.each([
    ['secret-upload', 200],
    ['secret-old', 200],
    ['secret-admin', 200],
    ['secret-read', 403],
    ['secret-wrong', 401],
    ['', 401],
  ])('answers a write with the key "%s" by %i, in the body or as a bearer token', async (key, status) => {
    for (const [path, body] of [
      ['/api/upload', upload()],
      ['/api/commits', commit(1)],
      ['/api/upload/process', {}],
    ] as const) {
      expect((await server.post(path, { ...body, api_key: key })).status).toBe(status);
      expect((await server.post(path, body, bearer(key))).status).toBe(status);
    }
  });

  it.each([
    ['secret-read', 200],
    ['secret-admin', 200],
    ['secret-upload', 403],
    ['secret-wrong', 401],
  ])('answers a read with the key "%s" by %i', async (key, status) => {
    expect((await server.get('/api/commits/repositories', bearer(key))).status).toBe(status);
  });

  it('tells a stranger nothing about a bad upload', async () => {
    expect((await server.post('/api/upload', upload({ results: { t: 'bad' } }))).status).toBe(401);
    expect(
      (await server.post('/api/upload', { ...upload({ results: { t: 'bad' } }), api_key: 'secret-old' })).status,
    ).toBe(400);
  });

  it('never stores, logs or returns a key', async () => {
    const rest = JSON.stringify(upload({ suite: 'keyed' })).slice(1, -1);
    const answers = [
      await server.post('/api/upload', `{"api_key":"secret-wrong", ${rest},\n"api\\u005fkey" : "secret-upload"}`),
      await server.post('/api/upload', `{"api_key":"secret-upload" ${rest}}`),
      await server.post('/api/commits?api_key=secret-upload', { ...commit(9), api_key: 'secret-upload' }),
      await server.get('/api/nowhere?api_key=secret-upload'),
      await server.get('/api/upload?api_key=secret-upload', bearer('secret-read')),
      await server.get('/api/upload', bearer('secret-read')),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 400, 200, 404, 400, 200]);
    const stored = (await server.events()).map(
      ({ data, attachment }) => data + (attachment ? brotliDecompressSync(attachment).toString() : ''),
    );
    expect(stored.join()).toContain(`{${rest}}`);
    expect(JSON.stringify([answers, stored, await server.stop()])).not.toContain('secret');
  });
});

it('leaves reads open when only upload keys are set', async () => {
  const server = await TestServer.start({ environment: { RESULTSDB_UPLOAD_KEYS: 'k' } });
  expect((await server.post('/api/upload', upload())).status).toBe(401);
  expect(await server.read('/api/commits/repositories')).toEqual([]);
});

describe('with no keys', () => {
  it.each(['0.0.0.0', '::', '', '127.0.0.1.example.test'])('refuses to start on "%s"', async (host) => {
    const { code, stderr } = await resultsdb(['serve', '--host', host, '--data', scratchFolder()], {
      RESULTSDB_UPLOAD_KEYS: ' , ',
    });
    expect(code).toBe(2);
    expect(stderr).toMatch(/^resultsdb: Refusing .* RESULTSDB_UPLOAD_KEYS.*--open.*\n$/);
  });

  it('starts on any address when told to be open', async () => {
    const server = await TestServer.start({ args: ['--host', '0.0.0.0', '--open'] });
    expect((await server.post('/api/upload', upload())).status).toBe(200);
    await server.stop();
  });
});
