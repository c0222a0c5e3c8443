import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { atEnd } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { GitRepository } from '../support/git';
import { TestServer } from '../support/server';
import { BuildbotMaster, describeWithBuildbot } from '../support/servers/buildbot';
import { GitHubStandIn } from '../support/servers/github';
import { T0, upload, uuidOf } from '../support/uploads';

const details = (overrides = {}) => ({
  'buildbot-master': 'build.test',
  'builder-name': 'Tests WK2',
  'build-number': '17',
  'buildbot-worker': 'bot2',
  ...overrides,
});

describeWithBuildbot('with a real master', () => {
  it('takes uploads while it is away, adds their links once it is back, and keeps them when it is gone', async () => {
    const master = await BuildbotMaster.create();
    const server = await TestServer.start({ config: { buildbotMasters: { 'build.test': master.url } } });
    const { processing } = await server.upload(upload({ details: details() }));
    expect(processing['ci-urls']).toEqual({ status: 'ok' });

    await master.start();
    await server.upload(
      upload({ at: 2, details: details({ 'buildbot-worker': 'retired', link: 'https://ci.test/own' }) }),
    );
    const queue = `${master.url}/#/builders/${await master.idOf('builder', 'Tests WK2')}`;
    const worker = `${master.url}/#/workers/${await master.idOf('worker', 'bot2')}`;
    const links = [
      { uuid: uuidOf(1), start_time: T0 + 90, queue, build: `${queue}/builds/17`, worker },
      { uuid: uuidOf(2), start_time: T0 + 150, queue, build: 'https://ci.test/own' },
    ];
    await eventually(async () => expect(await server.rows('/api/urls')).toEqual(links));

    await master.stop();
    await server.restart({ withoutReadModels: true });
    expect(await server.rows('/api/urls')).toEqual(links);
    expect(await server.redirect(`/urls/worker?uuid=${uuidOf(1)}`)).toBe(worker);
  }, 150_000);
});

it('soon asks again a master that was still starting, and had not listed a name', async () => {
  const asked = new Set<string | undefined>();
  const listed = { builders: [{ name: 'Tests WK2', builderid: 3 }], workers: [{ name: 'bot2', workerid: 4 }] };
  const master = createServer(({ url }, response) => {
    response.end(JSON.stringify(asked.has(url) ? listed : { builders: [], workers: [] }));
    asked.add(url);
  }).listen(0, '127.0.0.1');
  atEnd(() => master.close());
  await once(master, 'listening');
  const url = `http://127.0.0.1:${(master.address() as AddressInfo).port}`;
  const server = await TestServer.start({ config: { buildbotMasters: { 'build.test': url } } });
  await server.upload(upload({ details: details() }));
  const links = { queue: `${url}/#/builders/3`, worker: `${url}/#/workers/4` };
  await eventually(async () => expect(await server.rows('/api/urls')).toMatchObject([links]));
});

it('calls no master that only an upload names', async () => {
  const [named, configured] = [new GitHubStandIn(new GitRepository()), new GitHubStandIn(new GitRepository())];
  const server = await TestServer.start({
    config: { buildbotMasters: { 'build.test': (await configured.start()).url } },
  });
  const { processing } = await server.upload(
    upload({ details: details({ 'buildbot-master': (await named.start()).url }) }),
  );
  expect(processing['ci-urls']).toMatchObject({
    status: 'error',
    description: expect.stringContaining('buildbotMasters'),
  });
  await server.upload(upload({ at: 2, details: details() }));
  await eventually(() => expect(configured.requests).not.toEqual([]));
  expect(named.requests).toEqual([]);
});
