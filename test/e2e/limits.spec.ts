import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { postArchive, zipOf } from '../support/archives';
import { eventually } from '../support/eventually';
import { type Answer, TestServer } from '../support/server';
import { manyTests, upload } from '../support/uploads';

const limits = {
  uploadBytes: 3_000_000,
  unpackedBytes: 4_000_000,
  bytesInFlight: 200_000,
  jsonDepth: 8,
  testNameBytes: 100,
  testsPerRun: 20_000,
  archiveBytes: 1000,
  archiveEntries: 2,
  valuesPerQuery: 5,
  slowSeconds: 1,
};
let server: TestServer;
beforeAll(async () => (server = await TestServer.start({ config: { limits } })));

const REPORT = '/api/upload/report?suite=s&repository=r&branch=main&commit=ab&commit_time=5';
const spaces = Buffer.alloc(5_000_000, ' ');

it.each<[string, () => Promise<Answer>]>([
  ['uploadBytes', () => server.post('/api/upload', spaces)],
  ['unpackedBytes', () => server.post('/api/upload', gzipSync(spaces), { 'content-encoding': 'gzip' })],
  ['unpackedBytes', () => server.post(REPORT, brotliCompressSync(spaces))],
  [
    'jsonDepth',
    () => server.post('/api/upload', upload({ results: { a: { b: { c: { d: { e: { f: { g: { h: {} } } } } } } } } })),
  ],
  ['jsonDepth', () => server.post(REPORT, '<testsuite>'.repeat(20))],
  ['testNameBytes', () => server.post('/api/upload', upload({ results: { ['x'.repeat(101)]: {} } }))],
  ['testsPerRun', () => server.post('/api/upload', upload({ results: manyTests(20_001).results }))],
  ['archiveBytes', async () => postArchive(server, await zipOf({ a: randomBytes(2000) }))],
  ['archiveEntries', async () => postArchive(server, await zipOf({ a: '', b: '', c: '' }))],
  ['valuesPerQuery', () => server.get(`/api/commits?${'ref=a&'.repeat(6)}`)],
])('names %s when it refuses, and stores nothing', async (name, send) => {
  const { status, body } = await send();
  expect(status).toBe(['jsonDepth', 'valuesPerQuery'].includes(name) ? 400 : 413);
  expect(body.description).toMatch(new RegExp(`limit.*\\(${name}\\)`));
  expect(await server.events()).toEqual([]);
});

it.each([
  ['headers', 'POST /api/upload HTTP/1.1\r\nHost: localhost\r\n'],
  ['body', 'POST /api/upload HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999\r\n\r\n{'],
])('drops a client that stalls in its %s', async (_, start) => {
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
  socket.write(start);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 408[^]*slowSeconds/);
});

it('logs the drop of a slow body with its cause', () =>
  eventually(() => expect(server.process.output.stderr).toMatch(/"status":408.*slowSeconds/)));

it.each([
  ['archiveBytes', 'name="file"; filename="f"', 1],
  ["the form's fields", 'name="a"', 4],
])('reads on after passing %s, for a client that listens only once it has sent all', async (name, part, parts) => {
  const body =
    `--b\r\nContent-Disposition: form-data; ${part}\r\n\r\n${'x'.repeat(24_000_000 / parts)}\r\n`.repeat(parts) +
    '--b--\r\n';
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
  const head = `POST /api/upload/archive HTTP/1.1\r\nHost: localhost\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: ${body.length}\r\n\r\n`;
  await new Promise((sent) => socket.write(head + body, sent));
  expect(String((await once(socket, 'data'))[0])).toMatch(new RegExp(`^HTTP/1.1 413[^]*${name}`));
  socket.destroy();
});

it('lets others in while a slow sender holds all the memory, up to the limit on disk', async () => {
  const own = await TestServer.start({ config: { limits: { bytesInFlight: 100_000, bytesOnDisk: 2_000_000 } } });
  const slow = request(`${own.url}/api/upload`, { method: 'POST' });
  slow.write(Buffer.alloc(500_000, ' '));
  await eventually(async () => expect(await own.read('/metrics')).toMatch(/^resultsdb_body_bytes_in_flight 500000$/m));
  await own.upload(upload({ results: manyTests(20_000).results }));
  expect(await own.post('/api/upload', spaces)).toMatchObject({
    status: 503,
    body: { description: expect.stringContaining('bytesOnDisk') },
  });
  const [response] = await once(slow.end(JSON.stringify(upload({ at: 2 }))), 'response');
  expect(response.statusCode).toBe(200);
  expect(readdirSync(own.data).filter((name) => name.startsWith('body'))).toEqual([]);
});

it('slows a burst down, refuses none of it, and gives all the room back', async () => {
  const own = await TestServer.start({ config: { limits: { bytesInFlight: limits.bytesInFlight } } });
  const { results } = manyTests(20_000);
  const answers = await Promise.all(
    Array.from({ length: 40 }, (_, at) => own.post('/api/upload', upload({ at, results }))),
  );
  expect(answers.map(({ status }) => status)).toEqual(Array(40).fill(200));
  expect(await own.read('/metrics')).toMatch(/^resultsdb_body_bytes_in_flight 0$/m);
});

it('still replays and shows what it took in under wider limits', async () => {
  await server.upload(upload({ suite: 'wide', results: manyTests(2000).results }));
  await server.stop();
  const narrow = await TestServer.start({
    data: server.data,
    config: { limits: { testsPerRun: 1, testNameBytes: 2, jsonDepth: 1 } },
  });
  await narrow.restart({ withoutReadModels: true });
  expect(await narrow.rows('/api/results/wide')).toMatchObject([{ stats: { tests_run: 2000 } }]);
});
