import { randomBytes } from 'node:crypto';
import { RequestMethod } from '@nestjs/common';
import Ajv from 'ajv';
import 'reflect-metadata';
import { type ApiRequest, requestTo, type RouteName } from '@libs/api/requests';
import { listRoutes } from '@libs/api/routes';
import { PagesController } from '../../apps/server/api/dashboard/pages.controller';
import { ROUTE } from '../../apps/server/http/route-query';
import { postArchive, zipOf } from '../support/archives';
import { including, profileOf, SHOP } from '../support/build-files';
import { eventually } from '../support/eventually';
import { GitRepository } from '../support/git';
import { controllersOf } from '../support/nest-modules';
import { type Answer, TestServer } from '../support/server';
import { Receiver } from '../support/servers/receiver';
import { commit, MAC, T0, upload, uuidOf } from '../support/uploads';

const LAST = 40;

it('serves every declared route once, and nothing else but the dashboard', () => {
  const served = controllersOf('all')
    .filter((controller) => controller !== PagesController)
    .flatMap(({ prototype }) => Object.values(Object.getOwnPropertyDescriptors(prototype)))
    .map(({ value }) => value)
    .filter((handler) => typeof handler === 'function' && Reflect.hasMetadata('method', handler))
    .map((handler) => {
      const method = RequestMethod[Reflect.getMetadata('method', handler)];
      return `${method} ${Reflect.getMetadata('path', handler)}, declared: ${Reflect.hasMetadata(ROUTE, handler)}`;
    });
  const declared = listRoutes().map(
    ({ route: { method, path, aliases = [] } }) => `${method} ${[path, ...aliases].join()}, declared: true`,
  );
  expect(served.sort()).toEqual(declared.sort());
});

/** A history with a regression, a flake, an outage, and a stale expectation of each kind. */
function runAt(at: number) {
  const failsIf = (fails: boolean) =>
    fails ? { actual: 'TEXT', message: 'Wrong', log: 'Output', time: 5 } : { time: 1 };
  const steady = Array.from({ length: 20 }, (_, n) => [`steady${n}`, failsIf(at === 10 || at === 11)]);
  const results = {
    dir: { deep: Object.fromEntries(steady), breaks: failsIf(at >= 25), flakes: failsIf(at % 5 === 2) },
    last: failsIf(at === LAST),
    mended: { expected: 'FAIL' },
  };
  const details = { link: `https://ci.test/builders/queue/builds/${at}` };
  const author = { name: 'A', emails: ['a@example.test'] };
  const commits = [commit(at, { author, message: 'Change' }), commit(0, { repository_id: 'safari' })];
  return upload({
    at,
    commits,
    results,
    details,
    run_stats: { end_time: T0 + at * 60 + 40 },
    configuration: { sdk: '1' },
  });
}

/** The published objects are open to later fields. Closed, they show a field that was never declared. */
const closed = (document: object) =>
  JSON.parse(JSON.stringify(document).replaceAll('#/components', 'api#/components'), (_, part) =>
    part?.type === 'object' && part.properties ? { additionalProperties: false, ...part } : part,
  );

it('gives answers that fit the published schemas, on every route that answers JSON', async () => {
  const repository = new GitRepository();
  repository.commit('First', T0);
  const webhooks = [{ url: (await Receiver.start()).url(), suites: ['none'] }];
  const server = await TestServer.start({ config: { repositories: { cloned: { git: repository.path } }, webhooks } });
  const { paths, components } = closed(await server.read('/api/openapi.json'));
  const ajv = new Ajv({ keywords: ['components'], allErrors: true, inlineRefs: false }).addSchema(
    { components },
    'api',
  );
  const operationOf = (name: string) =>
    paths[name.split(' ')[1]!.replace(/:(\w+)/g, '{$1}')][name.split(' ')[0]!.toLowerCase()];
  const schemaOf = (name: string, status = '200') =>
    operationOf(name).responses[status]?.content['application/json']?.schema;
  const problemsOf = (schema: object, value: unknown) => (ajv.validate(schema, value) ? [] : ajv.errors);

  const checked = new Set<string>();
  const check = (name: RouteName, { status, body }: Answer, { mayBeEmpty = false } = {}) => {
    expect({ name, status, body }).toMatchObject({ status: 200 });
    expect({ name, problems: problemsOf(schemaOf(name), body) }).toEqual({ name, problems: [] });
    // An empty list fits any schema.
    if (mayBeEmpty || Object.keys(body).length > 0) checked.add(name);
    return body;
  };
  const send = ({ method, path, json, content }: ApiRequest) =>
    server.request(path, { method, body: json ?? (content as Buffer) });
  const call = async (name: RouteName, { query = {}, path, body, content, ...options }: any = {}) => {
    const bodySchema = body && operationOf(name).requestBody.content['application/json'].schema;
    if (bodySchema)
      expect({ name, problems: problemsOf(bodySchema, JSON.parse(JSON.stringify(body))) }).toEqual({
        name,
        problems: [],
      });
    const parts: any = { query, body, content, path: { suite: 'layout', test: 'dir/breaks', ...path } };
    return check(name, await send(requestTo(name, parts)), options);
  };

  // Only an empty log takes a backup.
  const backup = await (await fetch(`${server.url}/api/admin/backup`)).arrayBuffer();
  await call('POST /api/admin/restore', { content: new Uint8Array(backup) });
  await server.healthy();

  await Promise.all(Array.from({ length: LAST - 1 }, (_, at) => server.upload(runAt(at + 1))));
  await call('POST /api/upload', { body: runAt(LAST) });
  await call('POST /api/commits', { body: commit(LAST + 1) });
  await call('POST /api/upload/ews', {
    body: { ...upload({ results: { a: { actual: 'TEXT' } } }), details: { pr: 1 } },
  });
  await call('POST /api/upload/report', {
    query: { suite: 'unit', repository: 'shop', commit: 'abcdef12', commit_time: T0, branch: 'main' },
    content: Buffer.from('<testsuite><testcase classname="a" name="b"/></testsuite>'),
  });
  check('POST /api/upload/archive', await postArchive(server, await zipOf({ 'a.txt': 'a' })));

  const reads: RouteName[] = [
    'GET /api/commits',
    'GET /api/commits/repositories',
    'GET /api/commits/representations',
    'GET /api/commits/branches',
    'GET /api/upload',
    'GET /api/archives',
    'GET /api/projects',
    'GET /api/suites',
    'GET /api/:suite/sub-suites',
    'GET /api/:suite/tests',
    'GET /api/results/:suite',
    'GET /api/results/:suite/:test',
    'GET /api/logs/:suite/:test',
    'GET /api/results-summary/:suite/:test',
    'GET /api/failures/:suite',
    'GET /api/history/:suite/:test',
    'GET /api/investigate/:suite',
    'GET /api/runs/:suite',
    'GET /api/run-tests/:suite',
    'GET /api/pull',
    'GET /api/archives/files',
    'GET /api/regressions/:suite',
    'GET /api/outages/:suite',
    'GET /api/clusters/:suite',
    'GET /api/flaky/:suite',
    'GET /api/durations/:suite',
    'GET /api/overview',
    'GET /api/rules',
    'GET /api/site',
    'GET /api/urls',
    'GET /api/urls/queue',
    'GET /api/bug-trackers',
    'GET /api/admin/commits/sources',
    'GET /api/openapi.json',
  ];
  for (const name of reads) await call(name);
  const oneCommit = { query: { uuid: uuidOf(5) } };
  await call('GET /api/commits/siblings', oneCommit);
  await call('GET /api/commits/next', oneCommit);
  await call('GET /api/commits/previous', oneCommit);
  await call('POST /api/upload/process', oneCommit);
  await call('GET /api/results/:suite', { query: { sub_suite: 'dir' } });
  await call('GET /api/results-summary/:suite/:test', { query: { include_expectations: true } });
  await call('GET /api/failures/:suite', { query: { collapsed: false } });
  await call('GET /api/builds/:suite', { query: { failures: true } });
  await server.upload(upload({ commits: [commit(LAST, { branch: 'pull/1' })] }));
  await call('GET /api/pulls');
  await call('GET /api/messages/:suite', { query: { q: 'wrong' } });
  await call('GET /api/results-ews', { query: { suite: 'layout', tests: 'a' } });
  await call('GET /api/results-ews/tests', { query: { suite: 'layout' } });
  await call('GET /api/owners/:suite', { query: { test: 'last' } });
  await call('GET /api/search', { query: { q: 'breaks' } });
  await call('GET /archive-routes', { mayBeEmpty: true });
  await call('GET /api/freshness', { mayBeEmpty: true });
  expect(await call('GET /api/expectations/:suite')).toMatchObject({ passing: [{}], failing: [{}] });
  expect(await call('GET /api/compare/:suite')).toMatchObject([{ newly_failing: [{}] }]);
  const failures = { 'dir/breaks': 'TEXT', 'dir/flakes': { actual: 'TEXT', message: 'Wrong' }, unknown: 'CRASH' };
  const question = { configuration: MAC, failures, list_tests: true };
  expect(await call('POST /api/verdicts/:suite', { body: question })).toMatchObject({ history: [{}] });
  const selection = { suite: 'layout', selectedRows: [{ config: MAC, results: [{ uuid: uuidOf(5) }] }] };
  await call('PUT /api/bug-trackers/:name/create-bug', { path: { name: 'bugzilla' }, body: selection });

  const timeOf = (value: number) => ({ test: 't', metric: 'Time', unit: 'ms', better: 'lower', values: [value] });
  for (let at = 1; at <= 6; at++) {
    const test_results = { results: {}, measurements: [timeOf(at > 3 ? 20 : 10)] };
    await call('POST /api/upload', { body: { ...upload({ suite: 'speed', at }), test_results } });
  }
  const speed = { path: { suite: 'speed' } };
  await call('POST /api/admin/accepted-changes', { body: { suite: 'speed', ref: 'r1004', reason: 'Intended' } });
  await call('GET /api/measurements/:suite', speed);
  await call('GET /api/series/:suite', speed);
  await call('GET /api/changes/:suite', speed);
  await call('POST /api/measurement-verdicts/:suite', { ...speed, body: { measurements: [timeOf(30)] } });
  await call('POST /api/report', { body: [] });

  for (const [at, code] of [SHOP, including(SHOP, '/src/item.h', '/usr/include/regex')].entries()) {
    const test_results = { results: {}, build_profile: profileOf(code) };
    await call('POST /api/upload', { body: { ...upload({ suite: 'build', at: at + 1 }), test_results } });
  }
  const build = { path: { suite: 'build' } };
  await call('GET /api/build-times/:suite', build);
  await call('GET /api/build-profiles/:suite', build);
  await call('POST /api/base-build/:suite', { ...build, body: { kind: 'clean' } });

  const flake = { suite: 'speed', test: 't' };
  await call('POST /api/quarantine', { body: { ...flake, reason: 'Noisy' } });
  await call('GET /api/quarantine');
  await call('POST /api/quarantine/release', { body: flake });
  await call('POST /api/admin/commits/sync', { body: { repository: 'cloned' } });
  await call('POST /api/admin/projects/:project', { path: { project: 'shop' }, body: { default_branch: 'main' } });
  await call('POST /api/admin/renames', { body: { suite: 'layout', from: 'last', to: 'final' } });
  await call('POST /api/admin/webhooks/test', { body: {} });
  await call('GET /api/admin/retractions/preview', oneCommit);
  await call('POST /api/admin/retractions', { ...oneCommit, body: { id: 'wrong', reason: 'Bad checkout' } });
  await call('POST /api/admin/retractions/:id/undo', { path: { id: 'wrong' } });
  await call('GET /api/admin/retractions');

  await call('POST /api/admin/rebuilds', { body: { id: 'preview', dry_run: true, rules: { failsAt: 'CRASH' } } });
  await eventually(async () =>
    expect(await call('GET /api/admin/rebuilds/:id', { path: { id: 'preview' } })).toMatchObject({
      difference: expect.arrayContaining([expect.anything()]),
    }),
  );
  await call('GET /api/admin/rebuilds');
  // A rebuild this small may end before it is cancelled.
  await eventually(async () => {
    const { id } = await call('POST /api/admin/rebuilds', { body: { dry_run: true } });
    await call('POST /api/admin/rebuilds/:id/cancel', { path: { id } });
  });

  // Too large for a block, so it is set aside.
  const huge = Object.fromEntries([1, 2, 3, 4].map((n) => [`t${n}`, { dump: randomBytes(5e6).toString('base64') }]));
  await server.upload(upload({ suite: 'huge', results: huge }));
  await call('GET /api/admin/set-aside');
  await call('POST /api/admin/set-aside/retry');
  expect(await call('GET /api/admin/status')).toMatchObject({ rebuild: {}, set_aside: [{}] });

  const names = listRoutes().map(({ route }) => `${route.method} ${route.path}`);
  expect([...checked].sort()).toEqual(
    names.filter((name) => operationOf(name).responses[200] && schemaOf(name)).sort(),
  );
  expect(problemsOf(schemaOf('GET /api/rules', 'default'), (await server.get('/api/rules?stray')).body)).toEqual([]);
});
