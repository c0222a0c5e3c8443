import { postArchive, zipOf } from '../support/archives';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { commit, T0, upload, type UploadOptions, uuidOf } from '../support/uploads';

const FAIL = { actual: 'FAIL', message: 'Wrong' };
const passing = (prefix: string) => Object.fromEntries(Array.from({ length: 10 }, (_, n) => [prefix + n, {}]));
const hashOf = (at: number) => String(at).padStart(40, 'a');
const child = (at: number, parent: number, branch = 'main') => [
  commit(at, { branch, revision: undefined, hash: hashOf(at), parents: [hashOf(parent)] }),
];

onShapes(EACH_READ_STORE, (newStores) => {
  let server: TestServer;
  beforeAll(async () => void (server = await TestServer.start({ environment: await newStores() })));

  describe('a run', () => {
    const results = {
      'b/slow': { time: 900 },
      'a/quick': { time: 2 },
      'z/fails': { ...FAIL, log: 'at line 1', time: 30 },
      retried: { flakiness_num_passes: 1, flakiness_num_tries: 2 },
      known: { actual: 'FAIL', expected: 'FAIL' },
      off: { actual: 'SKIP' },
    };
    const commits = [commit(1, { repository_id: 'solo' })];
    const run = (seconds: number, more: UploadOptions) =>
      upload({ suite: 'one', commits, timestamp: T0 + seconds, ...more });
    const first = `uuid=${uuidOf(1)}&after_time=${T0 + 100}&before_time=${T0 + 100}`;
    const names = async (query: string) =>
      (await server.read(`/api/run-tests/one?${first}&${query}`)).tests.map(({ test }: any) => test);
    beforeAll(() =>
      server.upload(
        { ...run(100, { results }), skipped: ['Absent'] },
        run(200, { results: { other: {} }, details: { ci_job: 'shard 2', ci_attempt: '1' } }),
        run(300, { results: { 'z/fails': {} } }),
      ),
    );

    it('has its own tests only, the failures first', async () => {
      expect(await server.read(`/api/run-tests/one?${first}`)).toMatchObject({
        counts: { failed: 1, retried: 1, expected: 1, passed: 2, skipped: 2, slow: 3 },
        matching: 7,
        tests: [
          { test: 'z/fails', state: 'failed', message: 'Wrong', has_log: true, time: 30 },
          { test: 'retried', state: 'retried', tries: 2 },
          ...['known', 'a/quick', 'b/slow', 'Absent', 'off'].map((test) => ({ test })),
        ],
      });
    });

    it('filters and pages them', async () => {
      expect(await names('only=slow')).toEqual(['b/slow', 'z/fails', 'a/quick']);
      expect(await names('only=skipped&q=SENT+ab')).toEqual(['Absent']);
      expect(await names('limit=2&page=2')).toEqual(['known', 'a/quick']);
      expect(await names('page=2')).toEqual([]);
      for (const wrong of ['page=0', 'only=red'])
        expect((await server.get(`/api/run-tests/one?${wrong}`)).status).toBe(400);
      expect((await server.get('/api/run-tests/one?uuid=5')).status).toBe(404);
    });

    it('knows of its shards, and of the re-run that replaced it', async () => {
      expect(await server.read(`/api/runs/one?${first}`)).toMatchObject([{ project: 'solo', superseded: true }]);
      expect(await server.read('/api/runs/one')).toMatchObject([{ start_time: T0 + 100 }, { job: 'shard 2' }, {}]);
    });

    it("lists its archive's files", async () => {
      await postArchive(server, await zipOf({ 'logs/b.txt': 'bb', 'a.txt': 'a' }), { suite: 'one', commits });
      expect(await server.read('/api/archives/files?suite=one')).toEqual({
        count: 2,
        files: [
          { path: 'a.txt', size: 1 },
          { path: 'logs/b.txt', size: 2 },
        ],
      });
    });
  });

  describe('a pull request', () => {
    const [A, B] = [{ ...passing('a'), old: FAIL }, passing('b')];
    let time = T0;
    const push = (commits: object[], shards: object[], configuration = {}) =>
      server.upload(...shards.map((results) => upload({ commits, results, configuration, timestamp: ++time })));
    const pull = async (branch: string) => (await server.read(`/api/pull?project=webkit&branch=${branch}`))[0];
    beforeAll(async () => {
      for (const at of [1, 2, 3]) await push(child(at, at - 1), [A, B]);
    });

    it.each([
      ['pull/1', 10],
      ['topic', 20],
    ])('is not excused by its own earlier push: %s', async (branch, at) => {
      await push(child(at, 3, branch), [{ ...A, a0: FAIL }, B]);
      await push(child(at + 1, at, branch), [{ ...A, a0: FAIL }, B]);
      const failures = [
        { test: 'a0', verdict: 'new', recent: '...', cause: { title: 'Wrong' } },
        { test: 'old', verdict: 'failing' },
      ];
      expect(await pull(branch)).toMatchObject({
        state: 'failed',
        pushes: [uuidOf(at), uuidOf(at + 1)],
        jobs: [{ target: 'main', failures }],
      });
    });

    it('cannot tell for a branch whose base is not known', async () => {
      for (const at of [30, 31]) await push([commit(at, { branch: 'adrift' })], [{ ...A, a0: FAIL }, B]);
      expect(await pull('adrift')).toMatchObject({ state: 'unsure', jobs: [{ target: 'adrift' }] });
    });

    it('is not green until every shard and job has reported', async () => {
      const debug = { style: 'debug' };
      await push(child(40, 3, 'pull/2'), [B]);
      expect((await pull('pull/2')).state).toBe('incomplete');
      await push(child(40, 3, 'pull/2'), [A]);
      await push(child(40, 3, 'pull/2'), [B], debug);
      expect((await pull('pull/2')).state).toBe('excused');

      await push(child(41, 40, 'pull/2'), [passing('a'), B]);
      expect((await pull('pull/2')).state).toBe('incomplete');
      await push(child(41, 40, 'pull/2'), [B], debug);
      expect((await pull('pull/2')).state).toBe('passed');
    });

    it('cannot tell if a run stopped at an old failure, or had no tests', async () => {
      await push(child(50, 3, 'pull/3'), [{ a0: {}, old: FAIL }]);
      expect(await pull('pull/3')).toMatchObject({ state: 'unsure', jobs: [{ cut_short: true }] });
      await push(child(51, 3, 'pull/4'), [{}]);
      expect((await pull('pull/4')).state).toBe('unsure');
    });

    it('is listed with its state, the latest first', async () => {
      const listed = await server.read('/api/pulls');
      expect(listed.map(({ branch }: any) => branch)).toEqual(['pull/4', 'pull/3', 'pull/2', 'pull/1']);
      expect(listed[3]).toMatchObject({ state: 'failed', new_failures: 1, commit: { hash: hashOf(11) } });
      expect(await server.read('/api/pulls?branches=true&limit=4')).toMatchObject([{}, {}, {}, { branch: 'adrift' }]);
      expect(await server.read('/api/pulls?project=solo')).toEqual([]);
      expect(await pull('pull/99')).toBeUndefined();
    });
  });
});
