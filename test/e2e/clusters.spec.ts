import { join } from 'node:path';
import { scratchFile } from '../support/cleanup';
import { junit } from '../support/junit';
import { ROOT } from '../support/requirements';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { T0, upload, uuidOf } from '../support/uploads';

const fails = (message: string, log?: string) => ({ actual: 'FAIL', message, log });
const refused = (port: number) => fails(`Error: connect ECONNREFUSED 127.0.0.1:${port}`);
const many = <Value>(count: number, valueOf: (n: number) => Value) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`t${n}`, valueOf(n)]));

onShapes(EACH_READ_STORE, (newStores) => {
  let server: TestServer;
  beforeAll(async () => (server = await TestServer.start({ environment: await newStores() })));
  beforeAll(() => server.healthy());
  const search = (suite: string, q: string, more = '') =>
    server.read(`/api/messages/${suite}?q=${encodeURIComponent(q)}${more}`);

  it('groups the selected failures, and tells since when and where', async () => {
    const suite = 'groups';
    const silent = { x: { actual: 'TIMEOUT' }, y: { actual: 'TIMEOUT' } };
    const known = { ...fails('The cart is known to be wrong'), expected: 'FAIL' };
    await server.upload(upload({ suite, at: 2, results: { a: refused(4001), known, ...silent } }));
    const [{ id }] = await server.read(`/api/clusters/${suite}`);
    await server.upload(
      upload({ suite, at: 3, results: { a: refused(4002), b: refused(4003) }, configuration: { style: 'debug' } }),
      upload({ suite, at: 1, results: { b: refused(4004) } }),
      upload({ suite, at: 4, results: { a: {}, b: {} } }),
    );

    const [outage, ...rest] = await server.read(`/api/clusters/${suite}`);
    expect(outage).toMatchObject({
      id,
      title: 'Connection refused',
      failures: 4,
      tests: ['a', 'b'],
      first: { uuid: uuidOf(1), commit: 'r1001' },
      last: { uuid: uuidOf(3), commit: 'r1003', start_time: T0 + 210, configuration: { style: 'debug' } },
      configurations: [{ platform: 'mac' }, { platform: 'mac' }],
      example: { test: 'a', message: refused(4002).message },
    });
    expect(rest.map(({ tests, no_message }: any) => `${tests} ${no_message}`).sort()).toEqual(['x true', 'y true']);
    for (const query of ['limit=1', 'style=debug', 'after_ref=r1003', `after_time=${T0 + 200}`])
      expect(await server.read(`/api/clusters/${suite}?${query}`)).toMatchObject([{ id, failures: 2 }]);
    expect(await server.read(`/api/clusters/${suite}?cluster=${id}`)).toEqual([outage]);
    expect(await server.read(`/api/clusters/${suite}?unexpected=false`)).toHaveLength(4);
    expect(await server.read(`/api/clusters/${suite}?branch=other`)).toEqual([]);
  });

  it('finds the failures that have every word, as plain text', async () => {
    const suite = 'words';
    const results = {
      a: fails('Größe of Cart is wrong', 'at total (cart.js:3)\n$where {"$gt": ""}'),
      b: fails('abc is wrong'),
      retried: { flakiness_num_passes: 1, flakiness_num_tries: 2, message: 'a.c is wrong' },
      passes: { log: 'nothing is wrong' },
    };
    await server.upload(upload({ suite, at: 1, results }), upload({ suite, at: 2, results: { b: results.b } }));
    const testsWith = async (q: string, more = '') => (await search(suite, q, more)).map(({ test }: any) => test);

    expect(await search(suite, 'ABC wrong')).toMatchObject([
      { test: 'b', message: 'abc is wrong', failures: 2, first: { commit: 'r1001' }, last: { commit: 'r1002' } },
    ]);
    expect(await testsWith('wrong')).toEqual(['b', 'a', 'retried']);
    expect(await testsWith('wrong', '&limit=1')).toEqual(['b']);
    expect(await testsWith('wrong', '&ref=r1001')).toEqual(['a', 'b', 'retried']);
    expect(await testsWith('wrong', `&after_time=${T0 + 100}`)).toEqual(['b']);
    for (const q of ['GRÖßE total', '(cart.js', '{"$gt": $where']) expect(await testsWith(q)).toEqual(['a']);
    expect(await testsWith('a.c')).toEqual(['retried']);
    for (const q of ['abc cart', '.*', '%', 'aa']) expect(await testsWith(q)).toEqual([]);
    expect(await server.get(`/api/messages/${suite}?q=+`)).toMatchObject({
      status: 400,
      body: { description: 'q must have a word to search for' },
    });
  });

  it('follows a replaced run, a retraction and a rebuild', async () => {
    const suite = 'changes';
    const answers = async () => [await server.read(`/api/clusters/${suite}`), await search(suite, 'error')];
    await server.upload(upload({ suite, results: many(600, refused) }));
    expect(await server.read(`/api/clusters/${suite}`)).toMatchObject([{ failures: 600 }]);
    expect(await search(suite, ':599')).toMatchObject([{ test: 't599', message: refused(599).message }]);

    await server.upload(upload({ suite, results: { t599: fails('Error: the cart is gone') } }));
    const replaced = await answers();
    expect(replaced).toMatchObject([[{ title: 'Error: the cart is gone', failures: 1 }], [{ test: 't599' }]]);

    await server.upload(upload({ suite, at: 2, results: many(300, refused), configuration: { style: 'bad' } }));
    await server.run(['retract', `suite=${suite}&style=bad`, '--reason', 'Broken bot']);
    expect(await answers()).toEqual(replaced);
    await server.run(['rebuild']);
    expect(await answers()).toEqual(replaced);
  });
});

describe('the command', () => {
  let server: TestServer;
  beforeAll(async () => (server = await TestServer.start()));

  /** Each is the real output of a runner. Its tests that fail for one reason are named alike. */
  it.each([
    ['pytest.xml', ['db', 'disk', 'key', 'missing', 'round', 'segv', 'timeout'], 14],
    ['jest.json', ['db', 'disk', 'missing', 'round', 'timeout', 'total'], 12],
    ['go.json', ['db', 'disk', 'hang', 'missing', 'nil', 'round'], 13],
  ])('groups the failures of %s, as the server does', async (suite, shared, count) => {
    const file = join(ROOT, 'test/support/runner-output', suite);
    const place = ['--repository', 'shop', '--commit', 'abcdef12', '--commit-time', `${T0}`, '--branch', 'main'];
    const [checked] = await Promise.all([
      server.cli(['check', file, '--suite', `new-${suite}`, '--base', 'main', '--json']),
      server.run(['upload', file, '--suite', suite, ...place]),
    ]);
    const clusters = await server.read(`/api/clusters/${suite}`);
    const reasonOf = (test: string) => shared.find((reason) => test.toLowerCase().includes(reason));
    const reasonsIn = (tests: string[]) => [...new Set(tests.map((test) => reasonOf(test)))].join();
    expect(
      clusters
        .filter(({ tests }: any) => tests.length > 1)
        .map(({ tests }: any) => reasonsIn(tests))
        .sort(),
    ).toEqual(shared);
    expect(clusters).toHaveLength(count);
    const idsOf = (causes: any[]) => causes.map(({ id }) => id).sort();
    expect(idsOf(JSON.parse(checked.stdout).causes)).toEqual(idsOf(clusters));
  });

  it('shows 37 failures with one message as one entry', async () => {
    const tests = {
      ...many(37, (n) => `<failure message="The cart ${n} is gone"/>`),
      odd: '<failure message="@boom"/>',
    };
    const file = scratchFile('junit.xml', junit(tests));
    const results = { c: { ...many(37, (n) => fails(`The cart ${n} is gone`)), odd: fails('@boom') } };
    await server.upload(upload({ suite: 'stored', results }));
    const check = (...flags: string[]) => server.cli(['check', file, '--suite', 'unit', '--base', 'main', ...flags]);
    const [text, markdown, json, failures, clusters, found] = await Promise.all([
      check(),
      check('--markdown'),
      check('--json'),
      server.cli(['failures', '--suite', 'stored']),
      server.run(['clusters', '--suite', 'stored']),
      server.run(['search', 'CART', '36', '--suite', 'stored']),
    ]);

    for (const { code, stdout } of [text, markdown, failures]) {
      expect(code).toBe(1);
      expect(stdout.match(/is gone/g)).toHaveLength(1);
      expect(stdout).toMatch(/37 tests: `?The cart … is gone[^]*c\/t0[^]*and 27 more[^]*c\/odd[^]*@boom/);
    }
    const { verdicts, causes, new: count } = JSON.parse(json.stdout);
    expect([count, Object.keys(verdicts).length, causes.map(({ tests }: any) => tests.length)]).toEqual([
      38,
      38,
      [37, 1],
    ]);
    expect(verdicts['c/t5']).toMatchObject({ message: 'The cart 5 is gone', cause: { id: causes[0].id } });
    expect(clusters.stdout).toContain(`The cart … is gone  ${causes[0].id}\n  stored: 37 failures at r1001`);
    expect(found.stdout).toMatch(/^c\/t36\n {2}The cart 36 is gone\n {2}stored: 1 failure at r1001 .* on mac.*\n\n$/);
  });
});
