import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { postArchive, zipOf } from '../support/archives';
import { describeWithBrowser, newPage } from '../support/browser';
import { eventually } from '../support/eventually';
import type { Environment } from '../support/processes';
import { TestServer } from '../support/server';
import { withDatabase } from '../support/servers/mongodb';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { uuidOf } from '../support/uploads';

const FILES = {
  'results/results.html': `<script>function ADD_RESULTS(r) { document.title = r.failing }</script><script src="full_results.json"></script>
    <link rel="icon" href="data:,"><a href="fast/a%20b-diff.txt">diff</a><iframe src="fast/a%20b-diff.txt"></iframe>`,
  'results/full_results.json': 'ADD_RESULTS({"failing": "a b.html"});',
  'results/fast/a b-diff.txt': '-old\n+new',
  'results/fast/<i>.png': randomBytes(700_000),
  '__MACOSX/junk': 'junk',
};
const bytesOf = async (url: string) => Buffer.from(await (await fetch(url)).arrayBuffer());

onShapes(EACH_READ_STORE, (newStores) => {
  let server: TestServer;
  let zip: Buffer;
  let environment: Environment;
  beforeAll(async () => {
    environment = await newStores();
    [server, zip] = await Promise.all([TestServer.start({ environment }), zipOf(FILES)]);
    for (const style of ['debug', 'release'])
      expect((await postArchive(server, zip, { configuration: { style } })).status).toBe(200);
  });
  async function storedCount() {
    const url = environment.RESULTSDB_MONGODB_URL;
    if (!url) return readdirSync(join(server.data, 'archives/v1')).length;
    return withDatabase(url, (database) =>
      database.client.db(`${database.databaseName}_archives`).collection('archives_v1.files').countDocuments(),
    );
  }

  it('stores a content once, and gives it back whole, also after a rebuild', async () => {
    expect(await storedCount()).toBe(1);
    await server.restart({ withoutReadModels: true });
    expect((await bytesOf(`${server.url}/api/upload/archive?suite=layout`)).equals(zip)).toBe(true);
    expect(await server.read('/api/suites?style=debug')).toMatchObject([[{ style: 'debug' }, ['layout']]]);
  });

  it('lists folders and serves files, with names as text', async () => {
    const links = async (path: string) =>
      [...(await server.read(path)).matchAll(/href="(.*?)"/g)].map(([, link]) => link);
    expect(await links('/archive?style=debug')).toEqual(
      ['fast/', 'full_results.json', 'results.html'].map((name) => `/archive/${name}?style=debug`),
    );
    const [{ path: top }] = await server.read('/api/archives?style=debug');
    expect(await links(top)).toEqual(['./fast/', './full_results.json', './results.html']);
    const listing = await server.read('/archive/fast/?style=debug');
    expect(listing).toContain('&#60;i&#62;.png');
    expect(listing).not.toContain('<i>');
    const image = (await links('/archive/fast/?style=debug')).find((link) => link.includes('.png'));
    expect((await bytesOf(server.url + image)).equals(FILES['results/fast/<i>.png'])).toBe(true);
    const { status, headers, body } = await server.get('/archive/results.html?style=debug&format=txt');
    expect([status, body]).toEqual([200, FILES['results/results.html']]);
    expect(headers.get('content-type')).toContain('text/plain');
    expect(headers.get('content-security-policy')).toMatch(/^sandbox (?!.*same-origin)/);
    const inherited = await server.get('/archive/fast/a b-diff.txt', {
      referer: `${server.url}/archive/results.html?style=debug`,
    });
    expect([inherited.status, inherited.headers.get('location')]).toEqual([
      302,
      '/archive/fast/a%20b-diff.txt?style=debug',
    ]);
    for (const path of ['nothing', 'fast/..%2F..%2F__MACOSX/junk', 'nothing/'])
      expect((await server.get(`/archive/${path}?style=debug`)).status).toBe(404);
  });

  it('refuses to choose between archives that differ', async () => {
    await postArchive(server, await zipOf({ ...FILES, 'results/results.html': 'other' }), { at: 2 });
    expect((await server.get('/api/upload/archive')).status).toBe(400);
    expect((await server.get('/archive/results.html?suite=layout')).status).toBe(403);
    expect((await server.get('/archive/fast/a b-diff.txt?suite=layout')).status).toBe(200);
  });

  it('refuses what is no zip, an odd path and an oversized entry, and stores nothing of them', async () => {
    const small = await zipOf({ 'aa/b': 'x' });
    const renamed = (name: string) => Buffer.from(small.toString('latin1').replaceAll('aa/b', name), 'latin1');
    const huge = Buffer.from(small);
    huge.writeUInt32LE(0xf0000000, huge.indexOf('PK\x01\x02') + 24);
    const before = await server.eventTypes();
    for (const bad of [
      Buffer.alloc(0),
      Buffer.from('text'),
      zip.subarray(0, 5000),
      renamed('../b'),
      renamed('/a/b'),
      renamed('a\n/b'),
    ]) {
      expect((await postArchive(server, bad, { at: 9 })).status).toBe(400);
    }
    expect((await postArchive(server, huge, { at: 9 })).status).toBe(413);
    expect((await postArchive(server, small, { commits: [] })).status).toBe(400);
    expect([await server.eventTypes(), await storedCount()]).toEqual([before, 2]);
  });

  it('lets archives expire, counting from their arrival', async () => {
    await server.stop();
    // The sweep at start counts in whole seconds, and the next one is an hour away.
    await sleep(2000);
    server = await TestServer.start({ environment, data: server.data, config: { archives: { keepDays: 1e-9 } } });
    await eventually(async () => expect((await server.get('/api/upload/archive?style=debug')).status).toBe(404));
    await eventually(async () => expect(await storedCount()).toBe(0));
  });
});

describeWithBrowser('in a browser', () => {
  it("opens a results page by upstream's address", async () => {
    const server = await TestServer.start();
    await postArchive(server, await zipOf(FILES));
    const { page } = await newPage();
    await page.goto(`${server.url}/archive/results.html?suite=layout&platform=mac&uuid=${uuidOf(1)}`);
    expect(await page.title()).toBe('a b.html');
    await page.getByText('diff').click();
    await page.getByText('-old').waitFor();
  });

  it("runs a results page and follows its links, sandboxed from the server's origin, where reads need a key", async () => {
    const server = await TestServer.start({ environment: { RESULTSDB_READ_KEYS: 'r', RESULTSDB_UPLOAD_KEYS: 'u' } });
    await postArchive(server, await zipOf(FILES), {}, { api_key: 'u' });
    const { page, errors } = await newPage({ extraHTTPHeaders: { authorization: 'Bearer r' } });
    await page.goto(`${server.url}/archive/?suite=layout`);
    await page.getByText('results.html').click();
    await page.waitForURL('**/archive-files/**');
    expect((await fetch(page.url().replace(/\.\d{10}\./, '.9999999999.'))).status).toBe(401);
    // The page's own files need no key.
    await page.context().setExtraHTTPHeaders({});
    errors.length = 0;
    await page.reload();
    expect(await page.title()).toBe('a b.html');
    expect(await page.frameLocator('iframe').locator('body').innerText()).toContain('+new');
    expect(errors).toEqual([]);
    await expect(page.evaluate('localStorage.length')).rejects.toThrow('sandboxed');
    await page.getByText('diff').click();
    await page.getByText('-old').waitFor();
  });
});
