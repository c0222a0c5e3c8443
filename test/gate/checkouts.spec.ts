import { FAILS } from '../support/junit';
import { TestServer } from '../support/server';
import { T0 } from '../support/uploads';

import { GREEN, onGitHub, RED, Team, type Variables } from './team';

let server: TestServer;
beforeAll(async () => (server = await TestServer.start()));

describe('a push of two commits', () => {
  async function suspectsAfter(
    push: (team: Team, hashes: { before: string; first: string; second: string }) => ReturnType<Team['clone']>,
  ) {
    const team = new Team(server);
    await team.land(GREEN);
    const hashes = {
      before: team.origin.git(['rev-parse', 'HEAD']),
      first: team.commit('Guilty'),
      second: team.commit('Innocent'),
    };
    await push(team, hashes).upload(RED);
    await team.land(RED);
    return { ...hashes, text: (await (await team.land(RED)).run('regressions')).stdout };
  }

  it('has both as suspects, from the clone', async () => {
    const { text } = await suspectsAfter((team, { second }) =>
      team.clone(second, { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'main' }, 20),
    );
    expect(text).toMatch(/2 suspects:\n.*Innocent\n.*Guilty/);
  });

  it("has both, from GitHub's event", async () => {
    const { text } = await suspectsAfter((team, { before, first, second }) => {
      const commits = Object.entries({ Guilty: first, Innocent: second }).map(([message, id]) => ({
        id,
        message,
        timestamp: new Date(T0 * 1000).toISOString(),
      }));
      return team.clone(second, onGitHub({ before, commits }));
    });
    expect(text).toMatch(/2 suspects:\n.*Innocent\n.*Guilty/);
  });

  it('has the hash of the one, and says that more may be missing, where nothing tells', async () => {
    const { text, first } = await suspectsAfter((team, { second }) => team.clone(second, onGitHub({})));
    expect(text).toMatch(new RegExp(`2 suspects, and some may be missing:\n.*Innocent\n +${first.slice(0, 12)}`));
  });
});

it("keeps Gerrit's build after a merge on the branch, and a change's build off it", async () => {
  const team = new Team(server);
  const hash = team.commit();
  const branchWith = async (variables: Variables, ...flags: string[]) => {
    const { stdout } = await team
      .clone(hash, { JENKINS_URL: 'j', GERRIT_CHANGE_NUMBER: '7', GERRIT_BRANCH: 'main', ...variables })
      .upload(GREEN, '--dry-run', '--json', ...flags);
    return JSON.parse(stdout).run.commits[0].branch;
  };
  expect([
    await branchWith({ GERRIT_EVENT_TYPE: 'change-merged' }),
    await branchWith({}, '--branch', 'main'),
    await branchWith({ GERRIT_EVENT_TYPE: 'patchset-created' }, '--branch', 'main'),
  ]).toEqual(['main', 'main', 'pull/7']);
});

it("does not fail a fork's job for want of a key, and lets an upload key check", async () => {
  const team = new Team(
    await TestServer.start({ environment: { RESULTSDB_UPLOAD_KEYS: 'up', RESULTSDB_READ_KEYS: 'read' } }),
  );
  await team.land(RED, { ...onGitHub({}), RESULTS_SERVER_API_KEY: 'up' });
  expect(await team.pullOnGitHub({ RESULTS_SERVER_API_KEY: '' }).tryUpload(RED)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('not stored'),
  });
  expect(await team.pullOnGitHub({ RESULTS_SERVER_API_KEY: 'wrong' }).tryUpload(RED)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not one that this server knows'),
  });
  expect(await team.clone(team.commit(), onGitHub({})).tryUpload(RED)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('needs a key'),
  });
  expect((await team.pullOnGitHub({ RESULTS_SERVER_API_KEY: 'up' }).check(RED)).code).toBe(0);
});

it("tells how many of the base's tests are missing, and passes a shard", async () => {
  const team = new Team(server);
  await team.land(GREEN);
  expect(await team.pullOnGitHub().check({ t: '', u: '<skipped/>' })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("Of the base's 3 tests, this run has 1 missing and 1 skipped"),
  });
});

it('cannot tell where the base and the change both stop at the same failure', async () => {
  const team = new Team(server);
  await team.land({ ...GREEN, w: '', x: '', y: '' });
  await team.land({ u: '', t: FAILS });
  expect(await team.pullOnGitHub().check({ u: '', t: FAILS })).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('most tests not run'),
  });
});

it('cannot tell where the change stops at a failure of the base', async () => {
  const team = new Team(server);
  const rest = Object.fromEntries([...'abcdefgh'].map((test) => [test, '']));
  await team.land({ ...RED, ...rest });
  const pull = team.pullOnGitHub();
  expect(await pull.check({ a: '', t: FAILS })).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('stopped at'),
  });
  expect((await pull.check({ t: FAILS, a: '' })).code).toBe(0);
});

it('takes a flake that fails again on a re-run of the change for a break', async () => {
  const team = new Team(server);
  const flaky = await team.land(RED);
  await flaky.upload(GREEN);
  const pull = team.pullOnGitHub();
  const codes = [];
  for (let run = 0; run < 2; run++) codes.push(await pull.upload(RED).then(async () => (await pull.check(RED)).code));
  expect(codes).toEqual([0, 1]);
});

it('lists a new test that fails once, as newly failing', async () => {
  const team = new Team(server);
  await team.land(GREEN);
  const { stdout } = await (await team.land({ ...GREEN, added: FAILS })).run('compare');
  expect(stdout.match(/c\/added/g)).toHaveLength(1);
  expect(stdout).toContain('Newly failing (1)');
});
