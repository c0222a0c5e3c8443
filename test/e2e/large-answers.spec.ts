import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { TestServer } from '../support/server';
import { manyTests, T0, upload } from '../support/uploads';

/** Far less heap than the answers below take as objects, or even as one string. */
const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=96' };

async function uploadAll(server: TestServer, count: number, runOf: (n: number) => object) {
  for (let start = 0; start < count; start += 50) {
    await Promise.all(Array.from({ length: Math.min(50, count - start) }, (_, n) => server.upload(runOf(start + n))));
  }
}

it('streams answers larger than its heap', async () => {
  const server = await TestServer.start({ environment: SMALL_HEAP });
  const directory = Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [`t${n}`, { actual: 'FAIL' }]));
  await uploadAll(server, 150, (n) => upload({ timestamp: T0 + n, results: { ['d'.repeat(1000)]: directory } }));
  const response = await fetch(`${server.url}/api/failures/layout?collapsed=false&limit=50000`);
  const [{ results }]: any = await response.json();
  expect(results.map((row: object) => Object.keys(row).length)).toEqual(new Array(150).fill(1002));
});

it('sends more runs than it holds at once, in order and in their groups', async () => {
  const server = await TestServer.start();
  const count = 4300;
  await uploadAll(server, count, (n) =>
    upload({ timestamp: T0 + n, configuration: { sdk: `${n % 2}` }, results: { t: { time: n } } }),
  );
  const groups = await server.read('/api/results/layout/t?limit=50000');
  expect(groups).toHaveLength(2);
  for (const { configuration, results } of groups) {
    expect(results.map(({ time }: any) => time)).toEqual(
      Array.from({ length: count / 2 }, (_, n) => 2 * n + Number(configuration.sdk)),
    );
  }
}, 120_000);

it.each(['identity', 'gzip'])('breaks the connection when a later piece fails, with encoding %s', async (encoding) => {
  const server = await TestServer.start();
  await server.upload(upload({ at: 1 }), upload({ at: 2, results: manyTests(30_000).results }));
  const { id } = (await server.events()).find(({ type }) => type === 'UploadReceived')!;
  const database = new Sqlite(join(server.data, 'log/events.sqlite'));
  database.prepare('UPDATE records SET attachment = substr(attachment, 1, 20) WHERE id = ?').run(id);
  database.close();
  const signal = AbortSignal.timeout(20_000);
  const reading = fetch(`${server.url}/api/upload`, { headers: { 'accept-encoding': encoding }, signal });
  await expect(reading.then((response) => response.text())).rejects.toThrow(/terminated|fetch failed/);
  await server.healthy();
});
