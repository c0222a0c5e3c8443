import fc from 'fast-check';
import { Fold, type FoldQuery } from '../support/fold';
import { IS_THOROUGH } from '../support/requirements';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { T0 } from '../support/uploads';

const SUITES = ['layout', 'api'];
const NAMES = ['a.html', 'dir/b.html', 'dir/sub/c?x=1', '__proto__', '$set', 'ünï/😀', 'ﬁn', '100%'];
const optional = <T>(arbitrary: fc.Arbitrary<T>, freq = 2) => fc.option(arbitrary, { nil: undefined, freq });

// Every range is narrow, so that uploads often replace one another, share commits and arrive out of order.
const step = fc.integer({ min: 0, max: 2 });
const time = step.map((n) => T0 + 1000 + n);
const uuid = step.map((n) => (T0 + n) * 100);
const outcome = fc
  .subarray(['PASS', 'TEXT', 'FAIL', 'CRASH', 'TIMEOUT', 'WARNING', 'SKIP'])
  .map((words) => words.join(' '));
const leaf = fc.record(
  { actual: outcome, expected: outcome, time: fc.constantFrom(0, 7, 70_000, 1.5), modifiers: fc.constant('slow') },
  { requiredKeys: [] },
);

const commitIn = (repository_id: string) =>
  fc
    .record({
      repository_id: fc.constant(repository_id),
      branch: fc.constantFrom('main', 'main', 'main', 'release', repository_id),
      timestamp: step.map((n) => T0 + n),
      order: fc.constantFrom(0, 0, 0, 1),
    })
    .map((commit) => ({ ...commit, revision: 1 + (commit.timestamp - T0) * 2 + commit.order }));

/** Some runs are padded, which pushes later names into other blocks. */
const results = fc
  .tuple(
    fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), leaf), { selector: ([name]) => name }),
    fc.constantFrom(0, 0, 1100),
  )
  .map(([tests, padding]) => ({
    ...Object.fromEntries(tests),
    ...(padding && { pad: Object.fromEntries(Array.from({ length: padding }, (_, n) => [`p${n}`, { time: n }])) }),
  }));

const anUpload = fc.record({
  suite: fc.constantFrom('layout', ...SUITES),
  timestamp: time,
  configuration: fc.record({
    platform: fc.constantFrom('mac', 'mac', 'GTK'),
    version: fc.constant(1_000_000),
    is_simulator: fc.constant(false),
    architecture: fc.constant('arm64'),
    sdk: fc.constantFrom('one', 'one', 'two'),
  }),
  commits: fc.oneof(fc.tuple(commitIn('webkit')), fc.tuple(commitIn('webkit'), commitIn('safari'))),
  test_results: fc.record({ results, details: fc.record({ build: fc.nat() }) }),
});

const aQuery: fc.Arbitrary<FoldQuery> = fc.record(
  {
    branch: optional(fc.constantFrom('release', 'webkit', 'safari')),
    platform: optional(fc.constant('mac')),
    sdk: optional(fc.constant('one')),
    limit: fc.integer({ min: 1, max: 4 }),
    after_uuid: optional(uuid),
    before_uuid: optional(uuid),
    after_time: optional(time),
    before_time: optional(time),
  },
  { requiredKeys: [] },
);

const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
const groupKey = ({ configuration }: any) => `${configuration.platform} ${configuration.sdk}`;
const inOrder = (groups: any[]) => plain(groups).sort((a: any, b: any) => groupKey(a).localeCompare(groupKey(b)));

async function expectSameAnswers(server: TestServer, fold: Fold, queries: FoldQuery[]) {
  for (const branch of ['main', 'release']) {
    const { status, body } = await server.get(`/api/commits?branch=${branch}`);
    expect(status === 404 ? [] : body).toEqual(plain(fold.commits(branch)));
  }
  for (const suite of SUITES) {
    expect(await server.read(`/api/${suite}/tests?limit=5000`)).toEqual(fold.tests(suite));
    for (const query of queries) {
      const search = new URLSearchParams(plain(query)).toString();
      expect(inOrder(await server.read(`/api/results/${suite}?${search}`))).toEqual(
        inOrder(fold.suiteResults(suite, query)),
      );
      for (const test of [...NAMES, 'pad/p1099']) {
        const found = await server.read(`/api/results/${suite}/${encodeURIComponent(test)}?${search}`);
        expect(inOrder(found)).toEqual(inOrder(fold.testResults(suite, test, query)));
      }
      for (const unexpected of [true, false]) {
        const path = `/api/failures/${suite}?${search}&unexpected=${unexpected}`;
        const failures = fold.failures(suite, query, unexpected);
        if (!failures) expect((await server.get(path)).status).toBe(404);
        else {
          expect(await server.read(path)).toEqual(failures.collapsed);
          expect(inOrder(await server.read(`${path}&collapsed=false`))).toEqual(inOrder(failures.byRun));
        }
      }
    }
  }
}

onShapes(EACH_READ_STORE, (newStores) => {
  it('answers as a plain fold of random uploads does, before and after a replay', async () => {
    const uploads = fc.array(anUpload, { minLength: 60, maxLength: 60 });
    const repeats = fc.array(fc.nat(59), { minLength: 15, maxLength: 15 });
    const queries = fc.array(aQuery, { minLength: 10, maxLength: 10 });
    const property = fc.asyncProperty(uploads, repeats, queries, async (fresh, again, asked) => {
      const server = await TestServer.start({ environment: await newStores() });
      const fold = new Fold();
      for (const upload of [...fresh, ...again.map((index) => fresh[index])]) {
        await server.upload(upload);
        fold.add(upload);
      }
      expect((await server.post('/api/upload/process?limit=5')).status).toBe(200);
      const all = [{}, { branch: 'release' }, ...asked];
      await expectSameAnswers(server, fold, all);
      await server.restart({ withoutReadModels: true });
      // A replay changes the rows and not the filters, so the widest queries will do.
      await expectSameAnswers(server, fold, IS_THOROUGH ? all : all.slice(0, 4));
      await server.stop();
    });
    await fc.assert(property, { seed: 20_201_104, numRuns: IS_THOROUGH ? 6 : 1, endOnFailure: true });
  }, 400_000);
});
