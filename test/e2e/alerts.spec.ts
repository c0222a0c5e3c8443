import { createHmac } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readConfig } from '../../apps/server/runtime/settings/read-config';
import { readWebhooks } from '../../apps/server/runtime/settings/read-webhooks';
import { BREAK, HOUR, nothingWaiting, NOW, runOf, runsOf, settled, uploadTogether } from '../support/alerts';
import { including, profileOf, SHOP } from '../support/build-files';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { GitRepository } from '../support/git';
import { testsOf } from '../support/histories';
import { ROOT } from '../support/requirements';
import { TestServer } from '../support/server';
import { Receiver } from '../support/servers/receiver';
import { EACH_ADAPTER, onShapes } from '../support/shapes';

const eventsOf = (messages: any[]) => messages.map(({ event, suite }) => `${event} ${suite}`);
const LONG_AGO = { from: NOW - 72 * HOUR };
const LINUX = { platform: 'linux' };

describe('alerts', () => {
  let receiver: Receiver;
  let server: TestServer;
  const about = async (suite: string) => (await settled(server, receiver)).filter((one) => one.suite === suite);

  beforeAll(async () => {
    receiver = await Receiver.start();
    const codeowners = scratchFile('CODEOWNERS', '* @acme/all\n/tests/cart/ @acme/cart\n/spec/pay/ @acme/pay\n');
    const webhooks = [
      { url: receiver.url(), secretVariable: 'HOOK_SECRET' },
      { urlVariable: 'HOOK_URL', format: 'slack', suites: ['hostile'] },
      { url: receiver.url('/cart'), owners: ['@ACME/cart'] },
      { url: receiver.url('/pay'), tests: ['pay*s'], projects: ['shop'] },
      { url: receiver.url('/closed'), events: ['regression.closed'], suites: ['uni*'] },
      { url: receiver.url('/other'), projects: ['other'] },
    ];
    server = await TestServer.start({
      config: { publicUrl: 'https://results.test', repositories: { shop: { codeowners } }, webhooks },
      environment: { HOOK_SECRET: 'sesame', HOOK_URL: receiver.url('/slack') },
    });
  });

  it('tell of a regression once as it narrows and grows, each team of its own tests, and then of its end', async () => {
    const [cart, pay] = ['tests.cart.test_sum', 'pays'];
    await server.upload(...runsOf('unit', { [cart]: '........___FFF', [pay]: '........___...' }));
    const [opened] = await about('unit');
    expect(opened).toMatchObject({
      event: 'regression.opened',
      project: 'shop',
      tests: [cart],
      owners: ['@acme/cart'],
      message: 'Wrong sum',
      summary: '1 test began to fail in unit of shop',
      url: expect.stringMatching(/^https:\/\/results.test\/regressions\?project=shop&suite=unit&/),
    });
    const { text, headers } = receiver.taken.find(({ path, body }) => path === '/' && body.id === opened.id)!;
    expect(headers['x-resultsdb-signature']).toBe(
      `sha256=${createHmac('sha256', 'sesame').update(text).digest('hex')}`,
    );

    const linux = { configuration: LINUX, failure: { file: 'spec/pay/card_spec.rb' } };
    await server.upload(...runsOf('unit', { [cart]: '..........FFFF', [pay]: '..........FFFF' }, linux));
    expect(await about('unit')).toEqual([opened]);

    for (const configuration of [{}, LINUX])
      await server.upload(...runsOf('unit', { [cart]: '...', [pay]: '...' }, { first: 14, configuration }));
    const [, closed, ...more] = await about('unit');
    expect([closed, more]).toMatchObject([{ event: 'regression.closed', alert: opened.alert, status: 'fixed' }, []]);
    expect(closed.id).not.toBe(opened.id);
    await nothingWaiting(server);
    const { alert } = opened;
    expect(receiver.at('/pay')).toMatchObject([
      { event: 'regression.opened', alert, tests: [pay], owners: ['@acme/pay'] },
      { event: 'regression.closed', alert, tests: [pay] },
    ]);
    expect(receiver.at('/cart')).toMatchObject([{ tests: [cart] }, { event: 'regression.closed' }]);
    expect(eventsOf(receiver.at('/closed'))).toEqual(['regression.closed unit']);
    expect(receiver.at('/other')).toEqual([]);
  });

  it('tell of an outage in one message, though it takes two suites and two configurations', async () => {
    const down = testsOf('t', 30, BREAK);
    const failure = { message: 'ImportError: cannot import name "db"' };
    for (const suite of ['api', 'web'])
      for (const configuration of [{}, LINUX]) await server.upload(...runsOf(suite, down, { configuration, failure }));
    const told = (await settled(server, receiver)).filter(({ suite }) => ['api', 'web'].includes(suite));
    expect(told).toMatchObject([{ event: 'outage.began', test_count: 30, message: failure.message }]);
  });

  it('tell of each flaky test once', async () => {
    await server.upload(...runsOf('flaky', { a: '.....r', b: '.....r', c: '......' }));
    expect(await about('flaky')).toMatchObject([{ event: 'test.flaky', tests: ['a', 'b'] }]);
    await server.upload(runOf('flaky', 6, { a: '.', b: '.', c: '.' }), runOf('flaky', 7, { a: 'r', b: '.', c: 'r' }));
    const flaky = (await about('flaky')).filter(({ event }) => event === 'test.flaky');
    expect(flaky.map(({ tests }) => tests)).toEqual([['a', 'b'], ['c']]);
  });

  it('tell of slower benchmarks, and of a slower build with its cause, in one message each', async () => {
    for (let at = 0; at < 9; at++) {
      const timeOf = (test: string) => ({ test, metric: 'Time', unit: 'ms', values: [at > 3 ? 20 : 10] });
      const build_profile = profileOf(at > 3 ? including(SHOP, '/src/item.h', '/usr/include/regex') : SHOP);
      const ofBuild = ['clean build', 'clean build/files/cart.cc'].map(timeOf);
      await server.upload(
        { ...runOf('speed', at, {}), test_results: { results: {}, measurements: ['sort', 'parse'].map(timeOf) } },
        { ...runOf('build', at, {}), test_results: { results: {}, measurements: ofBuild, build_profile } },
      );
    }
    const told = (await settled(server, receiver)).filter(({ suite }) => ['speed', 'build'].includes(suite));
    expect(told.sort((a, b) => a.suite.localeCompare(b.suite))).toMatchObject([
      { event: 'build.slower', causes: [{ name: '/src/item.h', added: ['/usr/include/regex'] }] },
      { event: 'benchmark.slower', tests: ['parse', 'sort'], changes: [{ change: 1 }, { change: 1 }] },
    ]);
  });

  it('leave out old runs, even of a regression that goes on, and other branches', async () => {
    await server.upload(...runsOf('old', { broken: BREAK, later: '.....F' }, LONG_AGO));
    await server.upload(...runsOf('old', { fresh: BREAK }, { commit: { branch: 'pull/1' } }));
    await server.upload(...runsOf('old', { broken: 'FF', later: 'FF' }));
    expect(await about('old')).toMatchObject([{ event: 'regression.opened', tests: ['later'] }]);
  });

  it("keep users' words from acting in Slack", async () => {
    const name = '<!channel> <https:evil.test|click> @here *x*';
    await server.upload(...runsOf('hostile', { [name]: BREAK }, { failure: { message: '<@U123> & more' } }));
    await eventually(() => expect(receiver.at('/slack')).toHaveLength(1));
    const [{ text, blocks, event }] = receiver.at('/slack');
    expect([event, text]).toEqual(['regression.opened', '1 test began to fail in hostile of shop']);
    const link = blocks.pop();
    expect(link.elements[0].text).toMatch(/^<https:\/\/results.test\/regressions\?[^<>|]+\|Open in resultsdb>$/);
    expect(blocks.map((block: any) => block.text.type)).toEqual(['plain_text', 'plain_text']);
    expect(blocks[1].text.text).toContain(
      '&lt;!channel&gt; &lt;https:evil.test|click&gt; @here *x*\nError: &lt;@U123&gt; &amp;',
    );
  });

  it('are in the log, without an address or a secret', async () => {
    await server.upload(...runsOf('logged', { a: BREAK }));
    const [{ id }] = await about('logged');
    await nothingWaiting(server);
    const events = await server.events();
    expect(events.filter(({ event }) => event?.data.message === id)).toMatchObject([
      { type: 'DeliveryEnded', event: { data: { outcome: 'delivered' } } },
    ]);
    expect(events.map(({ data }) => data).join() + server.process.output.stderr).not.toMatch(/sesame|\/slack/);
    expect(events.map(({ data }) => data).join()).not.toContain('127.0.0.1');
  });
});

it('keeps messages for a receiver that fails, says so, and holds up no other', async () => {
  const [receiver, elsewhere] = await Promise.all([Receiver.start(), Receiver.start()]);
  receiver.answer = ({ path, body }, response) => {
    response.setHeader('location', elsewhere.url());
    return { '/': 200, '/moved-token': 307, '/picky': body.suite === 'a' ? 400 : 200 }[path];
  };
  const webhooks = ['/', '/moved-token', '/picky', '/hangs'].map((path) => ({ url: receiver.url(path) }));
  const server = await TestServer.start({
    config: { webhooks: webhooks.with(1, { ...webhooks[1]!, name: 'moved' } as any) },
  });
  await server.upload(...runsOf('a', { t: BREAK }), ...runsOf('b', { t: BREAK }));
  await eventually(() =>
    expect([eventsOf(receiver.at('/')), eventsOf(receiver.at('/picky'))]).toEqual([
      ['regression.opened a', 'regression.opened b'],
      ['regression.opened b'],
    ]),
  );
  await eventually(async () => {
    const { code, stdout } = await server.cli(['status']);
    expect(stdout).toMatch(/Webhook +webhooks\[0\]: nothing waiting\nWebhook +moved: 2 alerts waiting since/);
    expect(stdout).toContain('2 alerts cannot be sent to moved: it answered 307, and redirects are not followed');
    expect(stdout).toContain('1 alert cannot be sent to webhooks[2]: it answered 400');
    expect([code, stdout.includes('token')]).toEqual([1, false]);
  });
  expect(await server.cli(['webhooks', 'test', 'moved'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('307'),
  });
  expect(await server.post('/api/admin/webhooks/test', { name: elsewhere.url() })).toMatchObject({ status: 404 });

  receiver.answer = () => 200;
  await server.restart();
  await nothingWaiting(server);
  const ids = receiver.at('/').map(({ id }) => id);
  for (const path of ['/moved-token', '/hangs']) expect(receiver.at(path).map(({ id }) => id)).toEqual(ids);
  expect(receiver.at('/picky').map(({ id }) => id)).toEqual(ids.toReversed());
  expect((await server.run(['webhooks', 'test'])).stdout).toContain('moved: delivered');
  expect([receiver.at('/').at(-1).event, elsewhere.requests]).toEqual(['test', []]);
});

it('sends through the proxy', async () => {
  const [proxy, receiver] = await Promise.all([Receiver.start(), Receiver.start()]);
  const config = { webhooks: [{ url: receiver.url() }] };
  const server = await TestServer.start({ config, environment: { HTTP_PROXY: proxy.url() } });
  await server.run(['webhooks', 'test']);
  expect([proxy.at(receiver.url()), receiver.requests]).toMatchObject([[{ event: 'test' }], []]);
});

onShapes(EACH_ADAPTER, (newStores) => {
  it('announces nothing old to a new webhook, after a rebuild or after a restore', async () => {
    const [receiver, environment] = [await Receiver.start(), await newStores()];
    const config: { webhooks?: object[] } = {};
    const server = await TestServer.start({ config, environment });
    await uploadTogether(server, ...runsOf('before', { t: BREAK }));
    expect((await server.eventTypes()).filter((type) => /Alert|Delivery/.test(type))).toEqual([]);
    expect(await server.read('/api/admin/status')).not.toHaveProperty('webhooks');

    config.webhooks = [{ url: receiver.url() }, { url: receiver.url('/down') }];
    receiver.answer = ({ path }) => (path === '/' ? 200 : 503);
    await server.restart();
    await uploadTogether(server, runOf('before', 6, { t: 'F' }), ...runsOf('after', { t: BREAK }));
    // Only by stricter rules is this a regression.
    await uploadTogether(server, ...runsOf('warned', { t: BREAK }, { failure: { actual: 'WARNING' } }));
    expect(eventsOf(await settled(server, receiver))).toEqual(['regression.opened after']);

    await server.run(['rebuild', '--rules', scratchFile('rules.json', '{"failsAt": "WARNING"}')]);
    expect(await server.read('/api/regressions/warned')).toHaveLength(1);
    await uploadTogether(server, runOf('after', 6, { t: 'F' }), runOf('warned', 6, { t: 'F' }));
    expect(eventsOf(await settled(server, receiver))).toEqual(['regression.opened after']);

    const backup = join(scratchFolder(), 'backup');
    await server.run(['backup', backup]);
    await server.stop();
    receiver.taken.length = 0;
    receiver.answer = () => 200;
    const restored = await TestServer.start({ config, environment: await newStores() });
    await restored.run(['restore', backup]);
    await restored.healthy();
    await restored.upload(runOf('before', 7, { t: 'F' }), ...runsOf('after', { t: '...' }, { first: 7 }));
    for (const path of ['/', '/down'])
      expect(eventsOf(await settled(restored, receiver, path))).toEqual(['regression.closed after']);
  }, 180_000);
});

it('tells of a job that has gone silent, but not of one that was replaced or keeps office hours', async () => {
  const receiver = await Receiver.start();
  const shifted = `const now = Date.now; process.on('SIGUSR2', () => { Date.now = () => now() + ${4 * HOUR}e3; });`;
  const environment = { NODE_OPTIONS: `--require ${JSON.stringify(scratchFile('later.cjs', shifted))}` };
  const server = await TestServer.start({ config: { webhooks: [{ url: receiver.url() }] }, environment });
  const hourly = { from: NOW - 24 * HOUR, every: HOUR };
  await uploadTogether(
    server,
    ...runsOf('bots', { t: '.'.repeat(25) }, hourly),
    ...runsOf('bots', { t: '.'.repeat(24) }, { ...hourly, configuration: LINUX }),
    runOf('bots', 24, { t: '.' }, { ...hourly, configuration: { ...LINUX, version: '15' } }),
    ...runsOf('office', { t: '...______________........' }, hourly),
  );
  server.process.child.kill('SIGUSR2');
  await eventually(() => expect(receiver.at()).not.toEqual([]));
  expect(await settled(server, receiver)).toMatchObject([
    { event: 'job.silent', suite: 'bots', jobs: [{ configuration: { platform: 'mac' }, last_run: NOW }] },
  ]);
});

it("names owners by a clone's CODEOWNERS and its files", async () => {
  const repository = new GitRepository();
  const files = {
    '.github/CODEOWNERS': '/services/pay/ @acme/pay pay@example.test\n*.ts @acme/web\n',
    CODEOWNERS: '* @overruled\n',
    'services/pay/src/test/java/com/acme/CardTest.java': '',
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(repository.path, path)), { recursive: true });
    writeFileSync(join(repository.path, path), text);
  }
  repository.git(['add', '.']);
  const hash = repository.commit('First', NOW);
  const server = await TestServer.start({ config: { repositories: { shop: { git: repository.path } } } });
  const report = `<testsuite><testcase classname="com.acme.CardTest" name="pays"/>
    <testcase classname="Cart" name="adds" file="web/cart.test.ts"><failure/></testcase></testsuite>`;
  expect((await server.post(`/api/upload/report?suite=unit&repository=shop&commit=${hash}`, report)).status).toBe(200);
  expect(await server.read('/api/owners/unit?test=com.acme.CardTest/pays&test=Cart/adds&test=unknown')).toEqual([
    { test: 'com.acme.CardTest/pays', owners: ['@acme/pay', 'pay@example.test'] },
    { test: 'Cart/adds', owners: ['@acme/web'] },
    { test: 'unknown', owners: [] },
  ]);
  expect(await server.read('/api/owners/none?test=a.ts')).toEqual([{ test: 'a.ts', owners: [] }]);
});

describe('the configuration of webhooks', () => {
  const url = 'https://hooks.test/token';
  const read = (webhooks: unknown, environment = {}) =>
    readWebhooks(readConfig({ webhooks }, '.').webhooks, environment);

  it.each([
    [url, 'webhooks must be a list of objects'],
    [[url], 'webhooks must be a list of objects'],
    [[{}], 'webhooks[0] must have either url or urlVariable'],
    [[{ url: 'ftp://hooks.test/token' }], 'webhooks[0].url must be an http(s) address'],
    [[{ urlVariable: url }], 'webhooks[0].urlVariable must be the name of an environment variable'],
    [[{ urlVariable: 'BAD' }], 'webhooks[0].urlVariable names BAD, which must hold an http(s) address'],
    [[{ url, secretVariable: 'UNSET' }], 'webhooks[0].secretVariable names UNSET, which is not set'],
    [[{ url, secret: 'token' }], 'Unknown key "secret" in webhooks[0]'],
    [[{ url, events: ['regression'] }], 'webhooks[0].events[0] must be one of regression.opened,'],
    [[{ url, suites: [] }], 'webhooks[0].suites must be a list with at least one entry'],
    [[1, 2].map(() => ({ url, name: 'a' })), "webhooks[1].name is another webhook's too"],
  ])('refuses %j, and shows no credential', (webhooks, message) => {
    expect(() => read(webhooks, { BAD: 'token' })).toThrow(message);
    expect(() => read(webhooks, { BAD: 'token' })).not.toThrow('token');
  });

  it("reads the manual's examples, and knows Slack by its address", () => {
    const examples = [...readFileSync(join(ROOT, 'docs/alerts.md'), 'utf8').matchAll(/```json\n([^]*?)```/g)]
      .map(([, json]) => JSON.parse(json!))
      .filter((example) => example.webhooks);
    const environment = new Proxy({}, { get: () => 'https://hooks.slack.com/services/x' });
    const webhooks = examples.flatMap((example) => readWebhooks(readConfig(example, '.').webhooks, environment));
    expect(new Set(webhooks.map(({ format }) => format))).toEqual(new Set(['json', 'slack']));
  });
});
