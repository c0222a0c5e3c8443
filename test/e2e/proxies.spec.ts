import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithBrowser, newPage, openPage } from '../support/browser';
import { Authority } from '../support/certificates';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { GitRepository } from '../support/git';
import { FAILS, junit } from '../support/junit';
import { type Environment, resultsdb, start } from '../support/processes';
import { describeWithPrograms, ROOT } from '../support/requirements';
import { TestServer } from '../support/server';
import { freePort } from '../support/servers/free-port';
import { GitHubStandIn } from '../support/servers/github';
import { startNginx, startTinyproxy, startTlsFront } from '../support/servers/proxies';
import { T0, upload } from '../support/uploads';

/** The manual's own block, with only its port, files and upstream changed. */
function manualsNginx(changes: Record<string, string>) {
  let block = /```nginx\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/network.md'), 'utf8'))![1]!;
  for (const [from, to] of Object.entries(changes)) {
    expect(block).toContain(from);
    block = block.replace(from, to);
  }
  return block;
}

describeWithPrograms(
  'nginx',
  'tinyproxy',
  'openssl',
)('behind nginx and through a forward proxy', () => {
  const COMMIT = ['--repository', 'app', '--branch', 'main', '--commit', 'a'.repeat(40), '--commit-time', `${T0}`];
  let authority: Authority;
  let server: TestServer;
  let proxy: Awaited<ReturnType<typeof startTinyproxy>>;
  let front: string;
  let bundle: string;
  /** All that a job needs to get through. */
  let job: Environment;

  beforeAll(async () => {
    authority = new Authority();
    const environment = { RESULTSDB_UPLOAD_KEYS: 'upload', RESULTSDB_ADMIN_KEYS: 'admin' };
    [server, proxy] = await Promise.all([TestServer.start({ environment }), startTinyproxy()]);
    const { cert, key } = authority.issue('DNS:localhost');
    const port = await startNginx((port) =>
      manualsNginx({
        'listen 443': `listen 127.0.0.1:${port}`,
        '/etc/ssl/resultsdb/chain.pem': cert,
        '/etc/ssl/resultsdb/key.pem': key,
        'http://127.0.0.1:5000': server.url,
      }),
    );
    front = `https://localhost:${port}`;
    bundle = scratchFile('resultsdb.mjs', await server.read('/resultsdb.mjs'));
    job = {
      RESULTSDB_SERVER: front,
      RESULTS_SERVER_API_KEY: 'admin',
      HTTPS_PROXY: proxy.url,
      NODE_EXTRA_CA_CERTS: authority.cert,
    };
  });

  /** Runs the single-file client, and adds what the proxy was asked meanwhile. */
  async function client(args: string[], changes: Environment = {}) {
    const before = proxy.requests().length;
    const result = await start(process.execPath, [bundle, ...args], { ...job, ...changes }, scratchFolder()).ended;
    return { ...result, proxied: [...new Set(proxy.requests().slice(before))] };
  }
  const tunnel = () => [`CONNECT ${new URL(front).host}`];

  it('imports from a server over TLS into one over plain HTTP, each by its own variable', async () => {
    const target = await TestServer.start();
    await server.upload({ ...upload(), api_key: 'upload' });
    const port = await startTlsFront(authority.issue('IP:127.0.0.1'), server.url);
    const variables = { RESULTSDB_SERVER: target.url, HTTPS_PROXY: '', https_proxy: proxy.url, HTTP_PROXY: proxy.url };
    expect(await client(['import', `https://127.0.0.1:${port}`], variables)).toMatchObject({
      code: 0,
      proxied: expect.arrayContaining([`CONNECT 127.0.0.1:${port}`, `POST ${target.url}/api/upload`]),
    });
    expect(await target.rows('/api/results/layout')).toHaveLength(1);
  });

  it('uploads and checks', async () => {
    const report = (divides: string) => [scratchFile('junit.xml', junit({ adds: '', divides })), '--suite', 'unit'];
    expect(await client(['upload', ...report(''), ...COMMIT])).toMatchObject({
      code: 0,
      stderr: '',
      proxied: tunnel(),
    });
    expect(await client(['check', ...report('')])).toMatchObject({ code: 0, proxied: tunnel() });
    const { code, stdout } = await client(['check', ...report(FAILS), '--json']);
    expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 1, new: 1, base_tests: 2 });
  });

  it('takes a large upload, and passes on the refusal of a key', async () => {
    const noise = () => `<failure message="boom">${randomBytes(6000).toString('base64')}</failure>`;
    const names = Array.from({ length: 1000 }, (_, n) => `t${n}`);
    const file = scratchFile('junit.xml', junit(Object.fromEntries(names.map((name) => [name, noise()]))));
    const args = ['upload', file, '--suite', 'large', ...COMMIT];
    expect(await client(args)).toMatchObject({ code: 0, proxied: tunnel() });
    expect(await server.read('/api/failures/large')).toHaveLength(names.length);
    expect(await client(args, { RESULTS_SERVER_API_KEY: 'wrong' })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('The key is not one that this server knows'),
    });

    const port = await startTlsFront(authority.issue('DNS:localhost'), server.url);
    expect(await client(args, { RESULTSDB_SERVER: `https://localhost:${port}`, HTTPS_PROXY: '' })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('client_max_body_size'),
    });
  });

  it('finds the history of a test with a very long name', async () => {
    const name = 'n'.repeat(12_000);
    await server.upload({ ...upload({ suite: 'long', results: { [name]: {} } }), api_key: 'upload' });
    expect(await client(['history', name, '--suite', 'long'])).toMatchObject({ code: 0, proxied: tunnel() });
  });

  it('goes straight to a host in NO_PROXY', async () => {
    expect(await client(['status'], { NO_PROXY: 'example.test,localhost' })).toMatchObject({ code: 0, proxied: [] });
  });

  it('names the cause, the remedy and the proxy, and never its password', async () => {
    const frontWith = async (names: string, days?: number) =>
      `localhost:${await startTlsFront(authority.issue(names, days), server.url)}`;
    const wrongLogin = proxy.url.replace('open', 'shut');
    const closed = `127.0.0.1:${await freePort()}`;
    const named = `through the proxy ${proxy.origin} in`;
    const cases: [Environment, string][] = [
      [{ NODE_EXTRA_CA_CERTS: '' }, 'authority that is not trusted.*Set NODE_EXTRA_CA_CERTS'],
      [{ NODE_EXTRA_CA_CERTS: '', HTTPS_PROXY: '' }, 'authority that is not trusted.*Set NODE_EXTRA_CA_CERTS'],
      [{ RESULTSDB_SERVER: `https://${await frontWith('DNS:localhost', 0)}` }, 'has expired. Renew it'],
      [
        { RESULTSDB_SERVER: `https://${await frontWith('DNS:other.test')}` },
        'another host name.*other.test.*Use a name',
      ],
      [{ RESULTSDB_SERVER: front.replace('localhost', '127.0.0.1') }, 'another host name .DNS:localhost'],
      [{ RESULTSDB_SERVER: server.url.replace('http', 'https') }, 'does not speak TLS.*with http://'],
      [{ RESULTSDB_SERVER: front.replace('https', 'http') }, 'port is for TLS.*with https://'],
      [{ HTTPS_PROXY: wrongLogin }, `${named} HTTPS_PROXY: the proxy refused the login`],
      [{ HTTPS_PROXY: proxy.origin }, `${named} HTTPS_PROXY: the proxy refused the login`],
      [{ RESULTSDB_SERVER: server.url, http_proxy: wrongLogin }, `${named} http_proxy: the proxy refused the login`],
      [{ RESULTSDB_SERVER: `https://${closed}` }, `${named} HTTPS_PROXY: the proxy cannot reach the server`],
      [{ HTTPS_PROXY: `bot:sesame@${closed}` }, `proxy http://${closed} in HTTPS_PROXY: the connection to the proxy`],
    ];
    const results = await Promise.all(cases.map(([changes]) => resultsdb(['status'], { ...job, ...changes })));
    expect(results).toMatchObject(cases.map(([, message]) => ({ code: 2, stderr: expect.stringMatching(message) })));
    expect(JSON.stringify(results)).not.toMatch(/sesame|Start the server/);
  });

  it('asks GitHub and fetches with git through the proxy, and says why when it cannot', async () => {
    const repository = new GitRepository();
    repository.commit('First', T0);
    const clone = join(scratchFolder(), 'clone.git');
    repository.git(['clone', '--quiet', '--bare', repository.path, clone]);
    const hash = repository.commit('Second', T0 + 60);
    repository.git(['update-server-info']);
    const files = await startNginx((port) => `server { listen 127.0.0.1:${port}; root ${repository.path}/.git; }`);
    repository.git(['-C', clone, 'remote', 'set-url', 'origin', `http://127.0.0.1:${files}/`]);
    const gitHub = await new GitHubStandIn(repository).start();
    const trusted = await startTlsFront(authority.issue('DNS:localhost'), gitHub.url);
    const untrusted = await startTlsFront(new Authority().issue('DNS:localhost'), gitHub.url);
    const repositories = {
      cloned: { git: clone },
      trusted: { github: 'o/r', githubApi: `https://localhost:${trusted}` },
      untrusted: { github: 'o/r', githubApi: `https://localhost:${untrusted}` },
    };
    const environment = { HTTP_PROXY: proxy.url, HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: authority.cert };
    const asker = await TestServer.start({ config: { repositories }, environment });
    const send = (repository_id: string) => asker.post('/api/upload', upload({ commits: [{ repository_id, hash }] }));

    expect([await send('cloned'), await send('trusted')]).toMatchObject([{ status: 200 }, { status: 200 }]);
    expect(proxy.requests()).toEqual(
      expect.arrayContaining([`GET http://127.0.0.1:${files}/HEAD`, `CONNECT localhost:${trusted}`]),
    );
    const refusal = await send('untrusted');
    expect(refusal.status).toBe(503);
    expect(refusal.body.description).toMatch(new RegExp(`through the proxy ${proxy.origin}.*NODE_EXTRA_CA_CERTS`));
    expect(JSON.stringify([refusal.body, await asker.stop()])).not.toContain('sesame');
  });

  describeWithBrowser('the dashboard', () => {
    it('shows a run as it comes in', async () => {
      const login = new URL(proxy.url);
      const { page, errors } = await newPage({
        // Chromium takes a private authority only from the system's own store.
        ignoreHTTPSErrors: true,
        proxy: { server: proxy.origin, username: login.username, password: decodeURIComponent(login.password) },
      });
      await server.upload({ ...upload({ suite: 'live' }), api_key: 'upload' });
      const before = proxy.requests().length;
      const listening = page.waitForResponse('**/api/events');
      await openPage(page, `${front}/?project=webkit`);
      await listening;
      expect(proxy.requests().slice(before)).toEqual(expect.arrayContaining(tunnel()));
      expect(await page.getByText('1 of 3 failing').count()).toBe(0);
      const results = { a: { actual: 'FAIL' }, b: {}, 'a.html': {} };
      await server.upload({ ...upload({ suite: 'live', at: 2, results }), api_key: 'upload' });
      await page.getByText('1 of 3 failing').waitFor();
      expect(errors).toEqual([]);
    });
  });
});
