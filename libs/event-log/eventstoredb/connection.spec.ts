import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { logVerbosity, setLogVerbosity } from '@grpc/grpc-js';
import { atEnd, scratchFolder } from '../../../test/support/cleanup';
import { connect } from '../../../test/support/quick-log';
import { describeWith } from '../../../test/support/requirements';
import { freePort } from '../../../test/support/servers/free-port';
import { EventStoreStandIn } from '../../../test/support/servers/stand-in';
import { START } from '../event-log';
import { newRecord, take } from '../event-log.contract';
import { RetryingLog } from '../retrying-log';

/** A refusal that was retried would outlast the test. */
const persistent = (url: string) => new RetryingLog(connect(url), 600_000);

describeWith('openssl', spawnSync('openssl', ['version']).status === 0)('over TLS', () => {
  let server: EventStoreStandIn;
  let cert: string;
  beforeAll(async () => {
    const key = join(scratchFolder(), 'key');
    cert = join(scratchFolder(), 'cert');
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=DNS:localhost';
    spawnSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert]);
    const users = { admin: 'p@ss', bot: 'secret' };
    server = await EventStoreStandIn.start({ tls: { key: readFileSync(key), cert: readFileSync(cert), users } });
  });
  const as = (login: string) => persistent(`esdb://${login}localhost:${server.port}?tlsCAFile=${cert}`);

  it('takes the certificate and the login from the connection string', async () => {
    const log = as('admin:p%40ss@');
    await log.append('s', 0, newRecord());
    expect(await take(log, START, 1)).toHaveLength(1);
  });

  it('says that the login failed, for a wrong password and for none', async () => {
    await expect(as('admin:wrong@').head()).rejects.toThrow(/the login failed\. Check the user name and the password/);
    await expect(as('').head()).rejects.toThrow(/the login failed\. .* must give a user and a password/);
  });

  it('tells a user outside $admins the least that works', async () => {
    const log = as('bot:secret@');
    const position = await log.append('own', 0, newRecord());
    await expect(log.head()).rejects.toThrow(/among the read roles in the metadata of \$all/);
    await expect(take(log, START, 1)).rejects.toThrow(/among the read roles/);
    server.store.setMetadata('$all', { $acl: { $r: ['$admins', 'bot'] } });
    expect(await log.head()).toBe(position);
  });

  it.each([
    ['one host', 'esdb://HOST'],
    ['several hosts, of which one is down', 'esdb://DOWN,HOST'],
    ['discovery', 'kurrentdb+discover://admin:p%40ss@HOST'],
  ])('names the certificate that it does not trust, for %s', async (_, pattern) => {
    const url = pattern.replace('HOST', `localhost:${server.port}`).replace('DOWN', `127.0.0.1:${await freePort()}`);
    await expect(persistent(url).identity()).rejects.toThrow(/self.signed certificate.*tlsCAFile/);
  });
});

describe('with a proxy in the environment', () => {
  const original = { ...process.env };
  const asked: string[] = [];
  let proxyUrl: string;
  beforeAll(async () => {
    // gRPC would print the proxy's refusals, even after the tests have ended.
    setLogVerbosity(logVerbosity.NONE);
    const proxy = createServer().on('connect', (request, socket) => {
      asked.push(request.url!);
      socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    atEnd(() => proxy.close());
    proxyUrl = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  });
  const clearProxies = () => {
    for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];
  };
  beforeEach(clearProxies);
  afterEach(() => {
    clearProxies();
    Object.assign(process.env, original);
  });

  it.each(['esdb', 'esdb+discover'])('goes past a proxy for the web, with %s://', async (scheme) => {
    for (const name of ['http_proxy', 'https_proxy', 'HTTP_PROXY', 'HTTPS_PROXY']) process.env[name] = proxyUrl;
    const { url } = await EventStoreStandIn.start();
    expect(await connect(url.replace('esdb', scheme)).head()).toBe(START);
    expect(asked).toEqual([]);
  });

  it('uses the one in grpc_proxy, and names it when it fails', async () => {
    process.env.grpc_proxy = proxyUrl;
    const { url, port } = await EventStoreStandIn.start();
    await expect(connect(url, { retryDelaysMs: [] }).head()).rejects.toThrow(/Last error: the proxy in grpc_proxy/);
    expect(asked).toContain(`127.0.0.1:${port}`);
  });
});
