import { ciBuildOf } from './ci-build';

const github = {
  GITHUB_ACTIONS: 'true',
  GITHUB_REPOSITORY: 'org/app',
  GITHUB_RUN_ID: '9',
  GITHUB_REF: 'refs/heads/main',
};
const withEvent = { ...github, GITHUB_EVENT_PATH: 'event.json' };

it.each<[string, Record<string, string>, object, object]>([
  [
    'a GitHub push',
    { ...github, GITHUB_HEAD_REF: '' },
    {},
    { repository: 'app', branch: 'main', link: 'https://github.com/org/app/actions/runs/9' },
  ],
  ['a GitHub tag', { ...github, GITHUB_REF: 'refs/tags/v1' }, {}, { tag: 'v1' }],
  [
    'a GitHub pull request',
    { ...github, GITHUB_REF: 'refs/pull/7/merge', GITHUB_HEAD_REF: 'main' },
    {},
    { pullRequest: '7' },
  ],
  ['pull_request_target', withEvent, { pull_request: { number: 7 } }, { pullRequest: '7' }],
  ['the same without its event', { ...github, GITHUB_HEAD_REF: 'main' }, {}, { pullRequest: 'main' }],
  ['a comment on a pull request', withEvent, { issue: { number: 7, pull_request: {} } }, { pullRequest: '7' }],
  [
    "a fork's workflow_run",
    withEvent,
    { workflow_run: { event: 'pull_request', pull_requests: [], head_branch: 'main' } },
    { pullRequest: 'main' },
  ],
  ['a GitLab push', { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'dev', CI_JOB_URL: 'u' }, {}, { branch: 'dev', link: 'u' }],
  [
    'a merge request',
    { GITLAB_CI: 'true', CI_COMMIT_REF_NAME: 'main', CI_MERGE_REQUEST_IID: '7' },
    {},
    { pullRequest: '7' },
  ],
  [
    'a Buildkite push',
    {
      BUILDKITE: 'true',
      BUILDKITE_PULL_REQUEST: 'false',
      BUILDKITE_BRANCH: 'main',
      BUILDKITE_REPO: 'git@host:org/app.git',
    },
    {},
    { branch: 'main', repository: 'app' },
  ],
  ['a Buildkite pull request', { BUILDKITE: 'true', BUILDKITE_PULL_REQUEST: '7' }, {}, { pullRequest: '7' }],
  [
    'a CircleCI pull request',
    { CIRCLECI: 'true', CIRCLE_PULL_REQUEST: 'https://host/org/app/pull/7' },
    {},
    { pullRequest: '7' },
  ],
  [
    'a Jenkins job',
    { JENKINS_URL: 'j', GIT_BRANCH: 'origin/release/1', BUILD_URL: 'u' },
    {},
    { branch: 'release/1', link: 'u' },
  ],
  ['a Jenkins change', { JENKINS_URL: 'j', BRANCH_NAME: 'PR-7', CHANGE_ID: '7' }, {}, { pullRequest: '7' }],
])('understands %s', (_, variables, event, expected) => {
  const build = ciBuildOf(variables, () => event);
  expect({ pullRequest: undefined, ...build }).toMatchObject({ pullRequest: undefined, ...expected });
});
