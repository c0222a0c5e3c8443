import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { GitRepository } from '../support/git';
import { TestServer } from '../support/server';
import { GitHubStandIn } from '../support/servers/github';
import { allAnswers } from '../support/traffic';
import { commit, T0, upload, uuidOf } from '../support/uploads';

const trailers = (n: number) =>
  `Change ${n}\n\nCanonical link: https://commits.webkit.org/${n}@main\ngit-svn-id: https://svn.example.test/trunk@${1000 + n} 268f45cc`;

/** Eight commits, of which 4 and 5 share a second, and a branch with two more from the third. */
function history() {
  const repository = new GitRepository();
  const main = [
    '',
    ...[1, 2, 3, 4, 5, 6, 7, 8].map((n) => repository.commit(trailers(n), T0 + (n === 5 ? 4 : n) * 60)),
  ];
  repository.git(['checkout', '--quiet', '-b', 'release', main[3]!]);
  const release = [1, 2].map((n) => repository.commit(`Fix ${n}`, T0 + 1000 + n));
  repository.git(['checkout', '--quiet', 'main']);
  return { repository, main, release };
}

const partial = (reference: object, options = {}) =>
  upload({ commits: [{ repository_id: 'webkit', ...reference }], ...options });
const identifiers = async (server: TestServer) =>
  (await server.read('/api/commits')).map((found: any) => found.identifier);
const upTo = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, n) => `${first + n}@main`);

describe.each(['git', 'github'])('with %s', (kind) => {
  const { repository, main, release } = history();
  const gitHub = new GitHubStandIn(repository);
  let server: TestServer;
  beforeAll(async () => {
    const source =
      kind === 'git'
        ? { git: repository.path }
        : { github: 'o/r', githubApi: (await gitHub.start()).url, tokenVariable: 'TOKEN' };
    server = await TestServer.start({
      config: { repositories: { webkit: source } },
      environment: { TOKEN: 'secret-token' },
    });
  });

  it('completes a commit from its hash, with its order within the second', async () => {
    await server.upload(partial({ hash: main[5]!.slice(0, 10) }));
    expect(await server.read('/api/commits')).toEqual([
      {
        ...commit(4, { order: 1, revision: 1005, hash: main[5], identifier: '5@main', message: trailers(5) }),
        author: { name: 'Test Author', emails: ['author@example.test'] },
      },
    ]);
    expect(await server.rows('/api/results/layout')).toMatchObject([{ uuid: uuidOf(4) + 1 }]);
  });

  it('registers the commits between tested ones, whichever came first', async () => {
    await server.upload(partial({ identifier: '8@main' }));
    await eventually(async () => expect(await identifiers(server)).toEqual(upTo(5, 8)));
    await server.upload(partial({ revision: 1003 }));
    await eventually(async () => expect(await identifiers(server)).toEqual(upTo(3, 8)));
  });

  it('keeps a commit of another branch out of the default one, whatever the bot says', async () => {
    await server.upload(partial({ id: release[1], branch: 'main' }, { suite: 'released' }));
    expect(await server.read('/api/commits?branch=release')).toMatchObject([
      { hash: release[1], identifier: '3.2@release' },
    ]);
    expect(await server.read('/api/results/released')).toEqual([]);
  });

  it('fills in the past on request', async () => {
    expect(await server.cli(['commits', 'sync'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('webkit: 8 commits'),
    });
    expect(await identifiers(server)).toEqual(upTo(1, 8));
    expect(await server.redirect('/commit/info?ref=2@main')).toBe('https://commits.webkit.org/2@main');
    expect(await server.redirect('/commit/next?ref=2@main')).toBe(`/commit?repository_id=webkit&id=${main[3]}`);
  });

  it('takes no text of an upload for an option', async () => {
    const target = join(scratchFolder(), 'written');
    for (const reference of [
      { ref: `--output=${target}` },
      { identifier: `1@--output=${target}` },
      { ref: 'HEAD' },
      { hash: 'f'.repeat(40) },
    ]) {
      expect((await server.post('/api/upload', partial(reference))).status).toBe(404);
    }
    expect(existsSync(target)).toBe(false);
  });

  it('rebuilds the same commits with the source gone', async () => {
    const routes = ['commits', 'commits?branch=release', 'results/layout'];
    const before = await allAnswers(server, routes);
    gitHub.stop();
    rmSync(join(repository.path, '.git/objects'), { recursive: true });
    mkdirSync(join(repository.path, '.git/objects'));
    await server.restart({ withoutReadModels: true });
    expect(await allAnswers(server, routes)).toEqual(before);
    await server.upload(partial({ hash: main[2] }));
    expect(JSON.stringify([await server.events(), await server.stop()])).not.toContain('secret-token');
  });
});

it('fetches a commit that the clone does not have yet', async () => {
  const origin = new GitRepository();
  origin.commit('First', T0);
  const clone = join(scratchFolder(), 'clone.git');
  origin.git(['clone', '--quiet', '--bare', origin.path, clone]);
  const server = await TestServer.start({
    config: { repositories: { app: { git: clone, commitPage: 'https://git.test/c/{hash}' } } },
  });
  const hash = origin.commit('Second', T0 + 60);
  await server.upload(partial({ repository_id: 'app', hash }));
  expect(await server.redirect(`/commit/info?ref=${hash}`)).toBe(`https://git.test/c/${hash}`);
});

it("rides out GitHub's errors, waits out its limits, and follows it to no other host", async () => {
  const { repository, main } = history();
  const [gitHub, other] = [await new GitHubStandIn(repository).start(), await new GitHubStandIn(repository).start()];
  const config = { repositories: { webkit: { github: 'o/r', githubApi: gitHub.url, tokenVariable: 'TOKEN' } } };
  const server = await TestServer.start({ config, environment: { TOKEN: 't' } });
  const send = (n: number) => server.post('/api/upload', partial({ hash: main[n] }));

  gitHub.faults.push({ status: 301, headers: { location: `${other.url}/repos/o/r` } });
  expect((await send(8)).status).toBe(503);
  expect(other.requests).toEqual([]);

  gitHub.faults.push({ status: 502 }, { status: 429, headers: { 'retry-after': '1' } });
  expect((await send(8)).status).toBe(200);
  expect(new Set(gitHub.requests.map(({ authorization }) => authorization))).toEqual(new Set(['Bearer t']));

  gitHub.faults.push({
    status: 403,
    headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': `${T0 + 2 * 86_400}` },
  });
  expect(await send(2)).toMatchObject({ status: 503, body: { description: expect.stringContaining('rate limit') } });
  const asked = gitHub.requests.length;
  expect((await send(1)).status).toBe(503);
  expect(gitHub.requests).toHaveLength(asked);
  expect((await send(8)).status).toBe(200);
});
