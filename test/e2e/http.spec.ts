import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { type Answer, TestServer } from '../support/server';
import { manyTests, upload } from '../support/uploads';

let server: TestServer;
beforeAll(async () => {
  server = await TestServer.start();
  await server.upload(upload({ results: manyTests(500).results }));
});

const error = (name: string) => ({ status: 'error', error: name, description: expect.any(String) });

it("answers an unknown path or method with upstream's error body", async () => {
  expect(await server.get('/api/nowhere')).toMatchObject({ status: 404, body: error('Not Found') });
  const wrongMethod = await server.post('/api/results/layout/a/b', {});
  expect(wrongMethod).toMatchObject({ status: 405, body: error('Method Not Allowed') });
  expect(wrongMethod.headers.get('allow')).toBe('GET');
  expect((await server.get('/api/upload/process')).status).toBe(405);
});

it('answers broken HTTP with that body too', async () => {
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
  socket.write('GET /api/a b c HTTP/1.1\r\n\r\n');
  const [head, body] = (await text(socket)).split('\r\n\r\n');
  expect(head).toMatch(/^HTTP\/1.1 400/);
  expect(JSON.parse(body!)).toEqual(error('Bad Request'));
});

it("answers errors outside /api with a page in which users' text stays text", async () => {
  const { status, body, headers } = await server.get('/urls/build?<script>=1');
  expect([status, headers.get('content-type')]).toEqual([400, 'text/html; charset=utf-8']);
  expect(body).toContain('&#60;script&#62;');
  expect(body).not.toContain('<script');
});

it.each(['gzip', 'br'])('compresses answers with %s, streamed ones too', async (encoding) => {
  for (const path of ['/api/layout/tests', '/api/upload']) {
    const { status, headers, body } = await server.get(path, { 'accept-encoding': encoding });
    expect([status, headers.get('content-encoding')]).toEqual([200, encoding]);
    expect(body).toEqual((await server.get(path, { 'accept-encoding': 'identity' })).body);
  }
});

it('lets pages on any origin read, but not write', async () => {
  const origin = { origin: 'https://dashboard.test' };
  const allowed = ({ status, headers }: Answer) => [status, headers.get('access-control-allow-origin')];
  expect(allowed(await server.get('/api/results/layout', origin))).toEqual([200, '*']);
  expect(allowed(await server.get('/api/commits?ref=ffff', origin))).toEqual([404, '*']);
  const preflight = await server.request('/api/suites', { method: 'OPTIONS', headers: origin });
  expect(allowed(preflight)).toEqual([204, '*']);
  expect(preflight.headers.get('access-control-allow-methods')).toBe('GET, HEAD');
  expect(preflight.headers.get('access-control-allow-headers')).toContain('Authorization');
  expect(allowed(await server.post('/api/upload', upload(), origin))).toEqual([403, null]);
});

it('describes its routes and their parameters in OpenAPI', async () => {
  const document = await server.read('/api/openapi.json');
  const names = document.paths['/api/results/{suite}/{test}'].get.parameters.map(({ name }: any) => name);
  expect(names).toEqual(
    expect.arrayContaining(['suite', 'test', 'platform', 'recent', 'after_ref', 'before_time', 'limit']),
  );
  expect(Object.keys(document.paths['/api/commits']).sort()).toEqual(['get', 'post']);
  const referenced = [...JSON.stringify(document).matchAll(/#\/components\/schemas\/(\w+)/g)].map(([, name]) => name);
  expect(new Set(referenced)).toEqual(new Set(Object.keys(document.components.schemas)));
});
