import { join } from 'node:path';
import { Readable } from 'node:stream';
import { scratchFolder } from '../../../test/support/cleanup';
import { GitRepository } from '../../../test/support/git';
import { GitHubStandIn } from '../../../test/support/servers/github';
import { T0 } from '../../../test/support/uploads';
import { firstOnBranch } from './first-on-branch';
import { GitClone } from './git-clone';
import { GitHubApi } from './github-api';
import { GitHubRepository } from './github-repository';
import { Repository } from './repository';

/** Four commits on master, and then six on develop, from the second. A feature branch goes on from there. */
function gitFlow() {
  const origin = new GitRepository();
  const commits = (branch: string, start: string[], minutes: number[]) => {
    origin.git(['checkout', '--quiet', '-b', branch, ...start]);
    return minutes.map((minute) => origin.commit(`${branch} ${minute}`, T0 + minute * 60));
  };
  // The third has the date of a wrong clock.
  const master = commits('master', [], [1, 3, 2, 20]);
  const develop = commits('develop', [master[1]!], [4, 5, 6, 7, 8, 9]);
  commits('a-feature', [], [10]);
  origin.git(['checkout', '--quiet', 'develop']);
  return { origin, master, develop };
}

async function onGitHub(origin: GitRepository, defaultBranch: string) {
  const gitHub = Object.assign(await new GitHubStandIn(origin).start(), { defaultBranch });
  const source = new GitHubRepository(new GitHubApi(gitHub.url, undefined), 'o/r');
  return { gitHub, source, repository: new Repository('app', source, false) };
}

it.each(['GitHub', 'a clone'])('finds the commits of master and of a default branch develop in %s', async (kind) => {
  const { origin, master, develop } = gitFlow();
  const clone = join(scratchFolder(), 'clone.git');
  origin.git(['clone', '--quiet', '--bare', origin.path, clone]);
  const repository =
    kind === 'GitHub'
      ? (await onGitHub(origin, 'develop')).repository
      : new Repository('app', new GitClone(clone, false), false);
  expect(await repository.find(master[2]!)).toMatchObject({ hash: master[2], branch: 'main' });
  expect(await repository.find(develop[2]!)).toMatchObject({ hash: develop[2], branch: 'develop' });
  expect(await repository.tipOf('main')).toBe(master[3]);
});

it('notices that the default branch has been renamed', async () => {
  const { origin, master } = gitFlow();
  const { gitHub, repository } = await onGitHub(origin, 'master');
  await repository.find(master[0]!);
  origin.git(['branch', '--move', 'master', 'main']);
  gitHub.defaultBranch = 'main';
  expect(await repository.find(master[2]!)).toMatchObject({ branch: 'main' });
});

it.each([500, 422])('finds where a far branch left, when a comparison gets %d', async (status) => {
  const { origin, master, develop } = gitFlow();
  const { gitHub, source, repository } = await onGitHub(origin, 'master');
  gitHub.compareStatus = status;
  expect(await repository.find(develop[5]!)).toMatchObject({ branch: 'develop' });
  expect(gitHub.requests.filter(({ url }) => url.includes('/compare/'))).toHaveLength(1);
  expect(await source.forkPoint(develop[5]!, 'main')).toBe(master[1]);
  expect(await repository.find(master[1]!)).toMatchObject({ branch: 'main' });
});

it('finds the first commit that is on a branch wherever it is, with few questions', async () => {
  const line = Array.from({ length: 100 }, (_, place) => ({ hash: `${place}`, place }));
  for (let first = 0; first <= line.length; first++) {
    const isOn = jest.fn(({ place }: (typeof line)[number]) => Promise.resolve(place >= first));
    expect(await firstOnBranch(Readable.from(line), isOn)).toBe(line[first]?.hash);
    expect(isOn.mock.calls.length).toBeLessThan(14);
  }
});
