import { BREAK, runsOf } from '../support/alerts';
import { profileOf, SHOP } from '../support/build-files';
import { eventually } from '../support/eventually';
import { GitRepository } from '../support/git';
import { TestServer } from '../support/server';
import { freePort } from '../support/servers/free-port';
import { describeWithMongo, newDatabase, withDatabase } from '../support/servers/mongodb';
import { commit, T0, upload } from '../support/uploads';

const ROUTES = [
  'commits?limit=2',
  'commits?ref=ab',
  'commits/siblings?ref=r1002',
  'commits/branches?branch=m',
  'suites',
  'layout/tests?test=t',
  'results/layout?after_ref=r1001',
  `results/layout/t?after_time=${T0}`,
  'results/layout/t',
  // The filter passes over a page, so this one has to ask for the next.
  'results/layout/t?limit=1&sdk=none&after_uuid=1',
  'results-summary/layout/t?ref=r1002',
  'failures/layout',
  'failures/layout?unexpected=false&collapsed=false',
  'upload',
  'urls',
  'urls/queue',
  'logs/layout/t',
  'archives',
  'results-ews?suite=layout&tests=t',
  'results-ews/tests?suite=layout',
  'results/layout?sub_suite=d',
  'regressions/layout',
  'compare/layout',
  'outages/layout',
  'builds/layout?failures=true',
  'history/layout/s',
  'runs/layout',
  'run-tests/layout',
  'pull',
  'pulls',
  'pulls?branches=true',
  'clusters/layout',
  'messages/layout?q=boom',
  'measurements/speed?test=t',
  'changes/speed',
  'build-times/speed',
  'build-profiles/speed',
  'durations/layout',
  'series/layout',
  'owners/layout?test=t',
  'projects',
  'quarantine',
  'upload/export',
  'freshness',
  'admin/status',
  'admin/retractions',
];

describeWithMongo('on MongoDB', () => {
  it('answers every query from an index, with no sort in memory', async () => {
    const url = await newDatabase();
    const config = {
      repositories: { webkit: { git: new GitRepository().path } },
      buildbotMasters: { 'ci.test': `http://127.0.0.1:${await freePort()}` },
      webhooks: [{ url: `http://127.0.0.1:${await freePort()}` }],
    };
    const server = await TestServer.start({ environment: { RESULTSDB_MONGODB_URL: url }, config });
    await withDatabase(url, async (database) => {
      // The usual 1 MB would lose the first queries.
      await database.createCollection('system.profile', { capped: true, size: 64_000_000 });
      await database.command({ profile: 2 });
      for (const at of [1, 2, 3]) {
        const commits = [
          commit(at, { hash: `ab0000${at}`, parents: [`ab0000${at - 1}`] }),
          commit(0, { repository_id: 'safari' }),
        ];
        await server.upload({
          ...upload({ at, commits, results: { t: { actual: 'FAIL', message: 'boom' } } }),
          skipped: ['s'],
        });
      }
      expect((await server.post('/api/upload/ews', upload({ results: { t: {} } }))).status).toBe(200);
      const measurements = [{ test: 't', metric: 'Time', values: [1] }];
      await server.upload({
        ...upload({ suite: 'speed', at: 4 }),
        test_results: { results: {}, measurements, build_profile: profileOf(SHOP) },
      });
      // A commit that has a run, and then turns out to be the second of its second.
      const twin = commit(5, { repository_id: 'safari', hash: 'cd000005' });
      await server.upload(upload({ suite: 'moved', commits: [{ ...twin, order: undefined }] }));
      await server.register({ ...twin, order: 1 });
      for (const route of ROUTES) await server.read(`/api/${route}`);
      expect((await server.post('/api/verdicts/layout', { failures: { t: 'FAIL' } })).status).toBe(200);
      await eventually(async () => expect(await server.eventTypes()).toContain('CommitNotFound'));
      await server.upload(...runsOf('alerted', { t: BREAK }));
      await eventually(async () => expect(await server.eventTypes()).toContain('AlertAnnounced'));
      await server.stop();
      await database.command({ profile: 0 });

      const profile = await database
        .collection('system.profile')
        .find({ op: { $in: ['query', 'update'] } })
        .toArray();
      const tables = new Set<string>();
      for (const { op, ns, command, planSummary } of profile) {
        expect(planSummary).toMatch(/IXSCAN|IDHACK/);
        if (op !== 'query') continue;
        const { find, filter, sort, hint, projection, limit } = command;
        const { queryPlanner } = await database.command({
          explain: JSON.parse(JSON.stringify({ find, filter, sort, hint, projection, limit })),
        });
        expect(JSON.stringify(queryPlanner.winningPlan)).not.toMatch(/"(COLLSCAN|SORT)"/);
        tables.add(ns.split('.').at(-1));
      }
      const { tables: all } = (await database.collection('generations').findOne())!;
      expect(all).toContain('commits');
      expect(all.filter((table: string) => !tables.has(table))).toEqual([]);
    });
  });
});
