import fc from 'fast-check';
import { prepareUpload } from '@libs/commands/receive-upload/prepare-upload';
import { commitStream, runStream } from '@libs/domain/events';
import { Journal } from '@libs/event-log/journal';
import { openEventLog } from '@libs/event-log/open-event-log';
import { postArchive, zipOf } from '../support/archives';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { GitRepository } from '../support/git';
import { FAILS, junit } from '../support/junit';
import { IS_THOROUGH } from '../support/requirements';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { T0, upload } from '../support/uploads';

/** Commit `n` of a line that has three in each second, with all that can be known of it. */
const whole = (repository_id: string, n: number) => ({
  repository_id,
  branch: 'main',
  timestamp: T0 + Math.floor(n / 3),
  order: n % 3,
  hash: 'abcdef'[n]!.repeat(40),
  identifier: `${100 + n}@main`,
  author: { name: `Author ${n}`, emails: [`a${n}@example.test`] },
  message: `Change ${n}\n\nWhy.`,
});
const uuidOf = (n: number) => (T0 + Math.floor(n / 3)) * 100 + (n % 3);

const FORMS = {
  whole,
  'as EWS sends it': (repository: string, n: number) => {
    const { order, author, message, ...commit } = whole(repository, n);
    return commit;
  },
  bare: (repository: string, n: number) => {
    const { repository_id, branch, timestamp, hash } = whole(repository, n);
    return { repository_id, branch, timestamp, hash };
  },
  shortened: (repository: string, n: number) => {
    const { hash, author, identifier, ...commit } = whole(repository, n);
    return { ...commit, order: 0, hash: hash.slice(0, 12), author: author.name, message: `Change ${n}` };
  },
  partial: (repository_id: string, n: number) => ({ repository_id, id: whole(repository_id, n).hash.slice(0, 10) }),
};
const ROUTES = ['register', 'upload', 'untimed upload', 'ews', 'archive', 'report', 'report with parents'] as const;

const aReport = fc.record({
  n: fc.nat(4),
  form: fc.constantFrom(...(Object.keys(FORMS) as (keyof typeof FORMS)[])),
  route: fc.constantFrom(...ROUTES),
});
const COMMITS = [0, 1, 2, 3, 4];

/** Each commit is told in full once, somewhere among the poorer reports. */
const reports = fc
  .tuple(
    fc.array(aReport, { minLength: 8, maxLength: 14 }),
    fc.array(fc.constantFrom('register', 'upload', 'ews'), { minLength: 5, maxLength: 5 }),
  )
  .chain(([some, routes]) => {
    const all = [...some, ...routes.map((route, n) => ({ n, form: 'whole' as const, route }))];
    return fc.shuffledSubarray(all, { minLength: all.length });
  });

onShapes(EACH_READ_STORE, (newStores) => {
  it('loses, misplaces and impoverishes no commit, by whatever route and in whatever order it is told', async () => {
    const server = await TestServer.start({ environment: await newStores() });
    await server.healthy();
    const zip = await zipOf({ a: 'a' });
    const expected = new Map<string, unknown>();
    const sorted = (rows: unknown[]) => rows.map((row) => JSON.stringify(row)).sort();
    const stored = async (name: string) => {
      const ews = await server.get(`/api/results-ews?suite=${name}&tests=t`);
      const archives = await server.read(`/api/archives?suite=${name}&limit=100`);
      return {
        commits: (await server.read(`/api/commits?project=${name}`)).map(({ parents, ...commit }: any) => commit),
        runs: sorted((await server.rows(`/api/results/${name}/c/t`)).map(({ uuid, message }) => [uuid, message])),
        uploads: sorted(
          (await server.read(`/api/upload?suite=${name}`)).map(
            ({ commits: [one] }: any) => one.timestamp * 100 + one.order,
          ),
        ),
        ews: sorted(ews.body.flatMap?.(({ results }: any) => results.map(({ uuid }: any) => uuid)) ?? []),
        archives: sorted(archives.map(({ uuid }: any) => uuid)),
      };
    };

    const property = fc.asyncProperty(reports, async (told) => {
      const name = `r${expected.size}`;
      expected.set(name, undefined);
      const sent = { runs: [] as unknown[], uploads: [] as number[], ews: [] as number[], archives: [] as number[] };
      const known = new Set<number>();
      for (const [at, { n, form, route }] of told.entries()) {
        if (form === 'partial' && !known.has(n)) continue;
        known.add(n);
        const commit: any = FORMS[form](name, n);
        const message = `run ${at}`;
        const results = route === 'ews' ? { t: { actual: 'FAIL' } } : { c: { t: { actual: 'FAIL', message } } };
        const run = {
          suite: name,
          commits: [commit],
          timestamp: route === 'untimed upload' ? undefined : T0 + 10 + at,
        };
        const fields = {
          suite: name,
          repository: name,
          branch: 'main',
          commit: commit.hash ?? commit.id,
          commit_time: commit.timestamp,
          commit_order: commit.order,
          ...(route === 'report with parents' && form === 'whole' && { parents: whole(name, (n + 5) % 6).hash }),
        };
        const query = new URLSearchParams(JSON.parse(JSON.stringify(fields)));
        const { status, body } = await (route === 'register'
          ? server.post('/api/commits/register', commit)
          : route === 'archive'
            ? postArchive(server, zip, run)
            : route.startsWith('report')
              ? server.post(`/api/upload/report?${query.toString()}`, junit({ t: FAILS.replace('boom', message) }))
              : server.post(route === 'ews' ? '/api/upload/ews' : '/api/upload', upload({ ...run, results })));
        expect({ status, body }).toMatchObject({ status: 200 });
        if (route === 'register') continue;
        if (route === 'ews' || route === 'archive') sent[route === 'ews' ? 'ews' : 'archives'].push(uuidOf(n));
        else {
          sent.runs.push([uuidOf(n), message]);
          sent.uploads.push(uuidOf(n));
        }
      }
      const rows = Object.entries(sent).map(([kind, all]) => [kind, sorted(all)]);
      expected.set(name, { commits: COMMITS.map((n) => whole(name, n)), ...Object.fromEntries(rows) });
      expect(await stored(name)).toEqual(expected.get(name));
    });
    await fc.assert(property, { seed: 17, numRuns: IS_THOROUGH ? 150 : 10, endOnFailure: true });

    await server.restart({ withoutReadModels: true });
    for (const [name, answer] of expected) expect(await stored(name)).toEqual(answer);
  }, 600_000);
});

const [A, B] = [whole('webkit', 0), whole('webkit', 1)];
const runOn = (commit: object, name: string, timestamp = T0 + 10) =>
  upload({ commits: [commit], timestamp, results: { [name]: { actual: 'FAIL' } } });
const failuresOn = (server: TestServer, { hash }: typeof A) => server.read(`/api/failures/layout?ref=${hash}`);

it('keeps apart the runs of two commits that come without an order, and lets each still be replaced or retracted', async () => {
  const server = await TestServer.start();
  await server.upload(runOn(FORMS.bare('webkit', 1), 'of b'), runOn(FORMS.bare('webkit', 0), 'of a'));
  expect([await failuresOn(server, A), await failuresOn(server, B)]).toEqual([['of a'], ['of b']]);
  await server.upload(runOn(FORMS.bare('webkit', 1), 'retracted', T0 + 20));
  await server.cli(['retract', 'suite=layout', `after_time=${T0 + 20}`, '--reason', 'A bad disk']);

  await server.upload(runOn(B, 'again'));
  expect(await server.read('/api/commits')).toMatchObject([{ hash: A.hash, order: 0 }, B]);
  expect([await failuresOn(server, A), await failuresOn(server, B)]).toEqual([['of a'], ['again']]);
  expect(await server.rows(`/api/results/layout/${encodeURIComponent('of b')}`)).toEqual([]);
});

describe('reports that are at odds', () => {
  let server: TestServer;
  beforeAll(async () => (server = await TestServer.start()));
  const bare = (n: number, more: object = {}) => ({ ...FORMS.bare('', n), ...more });
  const stated = (n: number, more: object = {}) => ({ ...whole('', n), ...more });
  const revision = (number: number) => ({ branch: 'main', timestamp: T0, revision: number });

  // Each upload is a commit, the name of the test that fails, and its start.
  it.each<[string, [object, string, number][], string, string]>([
    [
      'runs that start together',
      [
        [bare(0), 'a', 1],
        [bare(1), 'late', 2],
        [bare(1), 'b', 1],
      ],
      'a b',
      '0:a 1:b 1:late',
    ],
    [
      'a run that is sent again',
      [
        [stated(0), 'a', 1],
        [bare(1), 'x', 1],
        [stated(1), 'y', 1],
        [bare(1), 'x', 1],
      ],
      'a b',
      '0:a 1:x',
    ],
    [
      'another time',
      [
        [stated(0), 'a', 1],
        [bare(0, { timestamp: T0 + 3 }), 'again', 2],
      ],
      'a',
      '0:a 0:again',
    ],
    [
      'another order',
      [
        [stated(0), 'a', 1],
        [stated(1), 'b', 1],
        [bare(0, { order: 3 }), 'again', 2],
      ],
      'a b',
      '0:a 0:again 1:b',
    ],
    [
      'a revision that turns out to be a hash',
      [
        [stated(0), 'a', 1],
        [revision(11), 'r', 2],
        [stated(1), 'b', 3],
        [stated(1, { revision: 11 }), 'both', 4],
      ],
      'a b',
      '0:a 1:r 1:b 1:both',
    ],
    [
      'another branch',
      [
        [stated(0), 'a', 1],
        [bare(0, { branch: 'eng/x' }), 'x', 2],
        [{ id: A.hash }, 'partial', 3],
      ],
      'a',
      '0:a 0:partial',
    ],
  ])('lose no run: %s', async (title, uploads, hashes, runs) => {
    const name = title.replaceAll(' ', '-');
    for (const [commit, test, start] of uploads)
      await server.upload({ ...runOn({ ...commit, repository_id: name }, test, T0 + start), suite: name });
    expect((await server.read(`/api/commits?project=${name}`)).map(({ hash }: any) => hash[0]).join(' ')).toBe(hashes);
    const rows = await server.rows(`/api/failures/${name}?collapsed=false`);
    expect(
      rows.map(({ uuid, start_time, ...failed }) => `${uuid - uuidOf(0)}:${Object.keys(failed).join()}`).join(' '),
    ).toBe(runs);
  });

  it('are put right by source control, also where a shallow clone gave no true order', async () => {
    const repository = new GitRepository();
    const hashes = [-10, 0, 0, 0].map((time, n) => repository.commit(`Change ${n}`, T0 + time));
    const own = await TestServer.start({ config: { repositories: { app: { git: repository.path } } } });
    const report = (n: number, query: string) =>
      own.post(
        `/api/upload/report?suite=s&repository=app&branch=main&commit=${hashes[n]}&${query}`,
        junit({ [`t${n}`]: FAILS }),
      );
    await report(3, `commit_time=${T0}&commit_order=0&parents=${hashes[2]}`);
    await report(0, `commit_time=${T0 - 10}`);
    await eventually(async () => expect((await own.read('/api/commits')).map(({ hash }: any) => hash)).toEqual(hashes));
    expect(await own.read(`/api/failures/s?ref=${hashes[3]}`)).toEqual(['c/t3']);
  });
});

it('reads right a log in which a commit without its order took the place of another', async () => {
  const data = scratchFolder();
  const log = await openEventLog({ dataFolder: data });
  const journal = new Journal(log);
  const poorB = { ...FORMS['as EWS sends it']('webkit', 1), order: 0 };
  for (const [at, commit] of [A, B, poorB].entries()) {
    await journal.decide(commitStream(commit), () => ({ type: 'CommitRegistered', data: { commit } }));
    const { header, body, compressed } = prepareUpload(Buffer.from(JSON.stringify(runOn(commit, `run ${at}`))));
    const run = { ...header, commits: [commit], timestamp: T0 + 10 + at, receivedAt: T0, body };
    await journal.decide(runStream(run), () => ({ type: 'UploadReceived', data: run }), compressed);
  }
  await log.close();

  const server = await TestServer.start({ data });
  await server.healthy();
  expect(await server.read('/api/commits')).toEqual([A, B]);
  expect([await failuresOn(server, A), await failuresOn(server, B)]).toEqual([['run 0'], ['run 1', 'run 2']]);
});
