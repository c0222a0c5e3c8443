import { scratchFile, scratchFolder } from '../support/cleanup';
import { junit } from '../support/junit';
import { TestServer } from '../support/server';
import { T0 } from '../support/uploads';

import { GREEN, onGitHub, RED, Team, type Variables } from './team';

let server: TestServer;
beforeAll(async () => (server = await TestServer.start()));

describe('the base', () => {
  it('is found in a shallow checkout, also as origin/main or HEAD^, though main has moved on', async () => {
    const team = new Team(server);
    await team.land(RED);
    const pull = team.pullOnGitHub();
    await team.land(GREEN);
    for (const flags of [[], ['--base', 'origin/main'], ['--base', 'HEAD^']])
      expect(await pull.check(RED, ...flags)).toMatchObject({
        code: 0,
        stdout: expect.not.stringContaining('Warning'),
      });
    expect(await pull.check(RED, '--base', 'no-such-thing')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('No commit matches'),
    });
  });

  it('is said to be untested, and then excuses nothing under --strict or once a later commit passes', async () => {
    const team = new Team(server);
    await team.land(RED);
    team.commit();
    const pull = team.pullOnGitHub();
    const warned = expect.stringContaining('has not been tested yet');
    expect(await pull.check(RED)).toMatchObject({ code: 0, stdout: warned });
    expect(await pull.check(RED, '--base', 'HEAD^')).toMatchObject({ code: 0, stdout: warned });
    expect(await pull.check(RED, '--strict')).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('may have been fixed'),
    });
    await team.land(GREEN);
    expect(await pull.check(RED)).toMatchObject({ code: 2, stdout: expect.stringContaining('may have been fixed') });
  });

  it('is said to be a guess where the checkout does not reach it', async () => {
    const team = new Team(server);
    await team.land(GREEN);
    team.commit();
    const { stdout } = await team
      .clone(team.propose().head, { CIRCLECI: 'true', CIRCLE_PULL_REQUEST: 'pull/7' })
      .check(GREEN);
    expect(stdout).toContain('The checkout does not reach the base');
  });

  it('may be older than a failure on main, where the checkout does not reach it', async () => {
    const team = new Team(server);
    await team.land(GREEN);
    const base = team.origin.git(['rev-parse', 'HEAD']);
    await team.land(RED);
    team.origin.git(['checkout', '-q', base]);
    team.commit();
    const { merge } = team.propose();
    const circle = team.clone(team.propose().head, { CIRCLECI: 'true', CIRCLE_PULL_REQUEST: 'pull/7' });
    const forRelease = team.clone(merge, {
      ...onGitHub({}),
      GITHUB_REF: 'refs/pull/8/merge',
      GITHUB_BASE_REF: 'release',
    });
    for (const pull of [circle, forRelease])
      expect(await pull.check(RED)).toMatchObject({ code: 2, stdout: expect.stringContaining('begun after the base') });
  });

  it('may have a fix that only another job has seen', async () => {
    const team = new Team(server);
    await (await team.land(RED)).upload(RED, '--flavor', 'b');
    await team.land(GREEN);
    expect(await team.pullOnGitHub().check(RED, '--flavor', 'b')).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('may have been fixed'),
    });
  });

  it('is not the change itself, stored under a short hash', async () => {
    const team = new Team(server);
    await team.land(GREEN);
    team.commit();
    const hash = team.commit();
    const build = team.clone(hash);
    await build.upload(RED, '--commit', hash.slice(0, 8), '--branch', 'main');
    expect((await build.check(RED)).code).toBe(1);
  });

  it('is on a release branch that has the nearest ancestor, where the CI names no target', async () => {
    const team = new Team(server);
    await team.land(RED);
    team.origin.git(['checkout', '-q', '-b', 'release/1.2']);
    await team.land(GREEN, { CIRCLECI: 'true', CIRCLE_BRANCH: 'release/1.2' });
    const pull = team.clone(team.propose().head, { CIRCLECI: 'true', CIRCLE_BRANCH: 'topic' }, 50);
    expect(await pull.check(RED)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('taken to be release/1.2'),
    });
  });

  it("is not a branch's own earlier push, however shallow the clone", async () => {
    const team = new Team(server);
    await team.land(GREEN);
    team.origin.git(['checkout', '-q', '-b', 'topic']);
    const topic = { ...onGitHub({}), GITHUB_REF: 'refs/heads/topic' };
    await team.land(RED, topic);
    expect((await (await team.land(RED, topic)).check(RED)).code).toBe(1);
  });

  type Proposal = ReturnType<Team['propose']>;
  it.each<[string, (proposal: Proposal) => [string, Variables], boolean?]>([
    [
      'Azure Pipelines',
      ({ merge }) => [
        merge,
        {
          TF_BUILD: 'True',
          BUILD_SOURCEBRANCH: 'refs/pull/7/merge',
          SYSTEM_PULLREQUEST_TARGETBRANCH: 'refs/heads/main',
        },
      ],
    ],
    [
      'Bitbucket',
      ({ merge, head }) => [
        merge,
        {
          BITBUCKET_BUILD_NUMBER: '1',
          BITBUCKET_PR_ID: '7',
          BITBUCKET_COMMIT: head.slice(0, 12),
          BITBUCKET_PR_DESTINATION_BRANCH: 'main',
        },
      ],
      true,
    ],
    [
      'Travis',
      ({ merge, head }) => [
        merge,
        { TRAVIS: 'true', TRAVIS_PULL_REQUEST: '7', TRAVIS_BRANCH: 'main', TRAVIS_PULL_REQUEST_SHA: head },
      ],
    ],
    [
      'Woodpecker',
      ({ head }) => [
        head,
        { CI: 'woodpecker', CI_COMMIT_PULL_REQUEST: '7', CI_COMMIT_BRANCH: 'main', CI_COMMIT_TARGET_BRANCH: 'main' },
      ],
    ],
    [
      'CodeBuild',
      ({ head }) => [
        head,
        { CODEBUILD_BUILD_ID: 'b:1', CODEBUILD_WEBHOOK_TRIGGER: 'pr/7', CODEBUILD_WEBHOOK_BASE_REF: 'refs/heads/main' },
      ],
    ],
    [
      'Bitrise',
      ({ merge }) => [merge, { BITRISE_IO: 'true', BITRISE_PULL_REQUEST: '7', BITRISEIO_GIT_BRANCH_DEST: 'main' }],
    ],
  ])('is found on %s, whose pull request stays off main', async (_, checkOut, isReversed = false) => {
    const team = new Team(server);
    const tip = await team.land(RED);
    const pull = team.clone(...checkOut(team.propose({ isReversed })));
    expect((await pull.upload(GREEN)).stdout).toContain('(pull/7)');
    expect((await tip.run('failures')).code).toBe(1);
    await team.land(GREEN);
    expect(await pull.check(RED)).toMatchObject({ code: 0, stdout: expect.not.stringContaining('Warning') });
  });
});

describe('on an unknown CI, a run does not excuse itself', () => {
  it('in a checkout', async () => {
    const team = new Team(server);
    await team.land(GREEN);
    const build = team.clone(team.commit());
    await build.upload(RED, '--branch', 'main');
    expect((await build.check(RED)).code).toBe(1);
  });

  it('without one', async () => {
    const run = (command: string, tests: Variables, ...flags: string[]) =>
      server.cli(
        [command, scratchFile('junit.xml', junit(tests)), '--suite', 'bare', ...flags],
        {},
        undefined,
        scratchFolder(),
      );
    for (const [at, tests] of [GREEN, RED].entries())
      expect(
        await run(
          'upload',
          tests,
          '--repository',
          'bare',
          '--branch',
          'main',
          '--commit',
          `abc${at}`,
          '--commit-time',
          `${T0 + at}`,
        ),
      ).toMatchObject({ code: 0 });
    expect(await run('check', RED)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Nothing tells the base'),
    });
  });
});
