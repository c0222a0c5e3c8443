import { isObject, type JsonObject } from '@libs/domain/json/values';

/** What a CI's variables say of the build in hand. */
export interface CiBuild {
  repository?: string;
  commit?: string;
  branch?: string;
  tag?: string;
  /** Its number, or else a name for it. */
  pullRequest?: string;
  /** The branch that a pull request would be merged into. */
  target?: string;
  link?: string;
}

type Variables = Readonly<Record<string, string | undefined>>;

/** `readEvent` gives GitHub's event, which alone tells of a pull request behind some triggers. */
export function ciBuildOf(environment: Variables, readEvent: (path: string) => unknown): CiBuild {
  // Buildkite sets those that do not apply to "".
  const variables = Object.fromEntries(Object.entries(environment).filter(([, value]) => value));
  if (variables.GITHUB_ACTIONS)
    return gitHub(variables, variables.GITHUB_EVENT_PATH && readEvent(variables.GITHUB_EVENT_PATH));
  if (variables.GITLAB_CI) return gitLab(variables);
  if (variables.BUILDKITE) return buildkite(variables);
  if (variables.CIRCLECI) return circle(variables);
  if (variables.JENKINS_URL ?? variables.JENKINS_HOME) return jenkins(variables);
  return {};
}

/** The last part of a clone's address, or of "owner/name". */
export function repositoryName(address: string | undefined): string | undefined {
  return (
    address
      ?.replace(/(\.git)?[/\\]*$/, '')
      .split(/[/\\:]/)
      .at(-1) || undefined
  );
}

function gitHub(variables: Variables, event: unknown): CiBuild {
  const { GITHUB_REF: ref = '', GITHUB_REPOSITORY: repository, GITHUB_RUN_ID: run } = variables;
  const [, kind, name] = /^refs\/(heads|tags|pull)\/(.+)$/.exec(ref) ?? [];
  const isPull = /^pull_request/.test(variables.GITHUB_EVENT_NAME ?? '') || variables.GITHUB_HEAD_REF;
  const refName = name ?? variables.GITHUB_REF_NAME;
  const isTag = kind === 'tags' || variables.GITHUB_REF_TYPE === 'tag';
  return {
    repository: repositoryName(repository),
    commit: variables.GITHUB_SHA,
    [isTag ? 'tag' : 'branch']: refName,
    // With pull_request_target, GITHUB_REF is the default branch.
    pullRequest:
      (kind === 'pull' ? name!.split('/')[0] : undefined) ??
      pullRequestIn(isObject(event) ? event : {}) ??
      (isPull ? (variables.GITHUB_HEAD_REF ?? 'unknown') : undefined),
    target: variables.GITHUB_BASE_REF,
    link:
      repository && run && `${variables.GITHUB_SERVER_URL ?? 'https://github.com'}/${repository}/actions/runs/${run}`,
  };
}

function pullRequestIn({ pull_request: pull, issue, workflow_run: run }: JsonObject): string | undefined {
  if (isObject(pull)) return String(pull.number);
  if (isObject(issue) && issue.pull_request) return String(issue.number);
  if (!isObject(run) || !String(run.event).startsWith('pull_request')) return undefined;
  // The list is empty for a pull request from a fork.
  const [first] = Array.isArray(run.pull_requests) ? (run.pull_requests as unknown[]) : [];
  return String(isObject(first) ? first.number : run.head_branch);
}

function gitLab(variables: Variables): CiBuild {
  return {
    repository: variables.CI_PROJECT_NAME,
    commit: variables.CI_COMMIT_SHA,
    branch: variables.CI_COMMIT_BRANCH ?? variables.CI_COMMIT_REF_NAME,
    tag: variables.CI_COMMIT_TAG,
    pullRequest: variables.CI_MERGE_REQUEST_IID ?? variables.CI_EXTERNAL_PULL_REQUEST_IID,
    target: variables.CI_MERGE_REQUEST_TARGET_BRANCH_NAME ?? variables.CI_EXTERNAL_PULL_REQUEST_TARGET_BRANCH_NAME,
    link: variables.CI_JOB_URL ?? variables.CI_PIPELINE_URL,
  };
}

function buildkite(variables: Variables): CiBuild {
  const { BUILDKITE_PULL_REQUEST: pull, BUILDKITE_BUILD_URL: url, BUILDKITE_JOB_ID: job } = variables;
  return {
    repository: repositoryName(variables.BUILDKITE_REPO),
    commit: variables.BUILDKITE_COMMIT,
    branch: variables.BUILDKITE_BRANCH,
    tag: variables.BUILDKITE_TAG,
    pullRequest: pull === 'false' ? undefined : pull,
    target: variables.BUILDKITE_PULL_REQUEST_BASE_BRANCH,
    link: url && (job ? `${url}#${job}` : url),
  };
}

function circle(variables: Variables): CiBuild {
  return {
    repository: variables.CIRCLE_PROJECT_REPONAME ?? repositoryName(variables.CIRCLE_REPOSITORY_URL),
    commit: variables.CIRCLE_SHA1,
    branch: variables.CIRCLE_BRANCH,
    tag: variables.CIRCLE_TAG,
    // The number is given only for a fork.
    pullRequest: variables.CIRCLE_PR_NUMBER ?? variables.CIRCLE_PULL_REQUEST?.split('/').at(-1),
    link: variables.CIRCLE_BUILD_URL,
  };
}

function jenkins(variables: Variables): CiBuild {
  const fetched = variables.GIT_BRANCH?.replace(/^(refs\/heads\/|(refs\/remotes\/)?origin\/)/, '');
  return {
    repository: repositoryName(variables.GIT_URL),
    commit: variables.GIT_COMMIT,
    branch: variables.BRANCH_NAME ?? fetched ?? variables.GIT_LOCAL_BRANCH,
    tag: variables.TAG_NAME,
    // A multibranch project's, and then those of the GitHub, GitLab and Gerrit plugins.
    pullRequest:
      variables.CHANGE_ID ?? variables.ghprbPullId ?? variables.gitlabMergeRequestIid ?? variables.GERRIT_CHANGE_NUMBER,
    target: variables.CHANGE_TARGET ?? variables.ghprbTargetBranch,
    link: variables.BUILD_URL,
  };
}
