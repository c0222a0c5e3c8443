import { DEFAULT_PARTITION, partitionOf } from '@libs/domain/commits/branches';
import type { ReportFields } from '@libs/domain/uploads/report-fields';
import { InvalidInput } from '@libs/support/errors';
import type { JsonObject } from '@libs/support/json/values';
import type { CiBuild } from '../ci/ci-build';
import { thisBuild } from '../ci/this-build';
import { type ConfigurationFields, configurationFields, type ConfigurationOptions } from '../configuration-options';
import { GitCheckout } from './git-checkout';
import { thisMachine } from './machine';
import { pushFields } from './push-fields';

export interface RunOptions extends ConfigurationOptions {
  suite?: string;
  repository?: string;
  branch?: string;
  commit?: string;
  commitTime?: string;
  timestamp?: string;
  link?: string;
}

/** Flags come first; then what a saved upload says of itself; then the checkout, the CI and the machine. */
export function describeRun(
  options: RunOptions,
  saved: JsonObject | undefined,
  warn: (text: string) => void,
): ReportFields {
  const build = thisBuild();
  const { suite, timestamp, link, repository, branch, commitTime } = options;
  const hasOwnCommits = saved?.commits !== undefined && !options.commit;
  const fields: ReportFields = {
    suite,
    timestamp,
    link: link ?? (saved ? undefined : build.link),
    attempt: build.attempt,
    job: build.job,
    ...(saved?.configuration === undefined && machineUnder(options)),
    ...configurationFields(options),
    ...(hasOwnCommits
      ? {
          repository,
          commit_time: commitTime,
          branch: build.pullRequest ? branchOf(build, branch, false, warn) : branch,
        }
      : commitFields(options, build, warn)),
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

/** This machine's OS version says nothing of another platform. */
export function machineUnder({ platform }: ConfigurationOptions): Omit<ConfigurationFields, 'is_simulator'> {
  const machine = thisMachine();
  return platform && platform !== machine.platform ? { architecture: machine.architecture, version: '0' } : machine;
}

function commitFields(options: RunOptions, build: CiBuild, warn: (text: string) => void): ReportFields {
  const checkout = new GitCheckout();
  const found = checkout.commit(options.commit || 'HEAD');
  const missing = (what: string, flag: string): never => {
    throw new InvalidInput(
      `Cannot tell the ${what}${checkout.complaint ? ` (${checkout.complaint})` : ''}. Give ${flag}`,
    );
  };
  const commit = found?.hash ?? (options.commit || build.commit) ?? missing('commit', '--commit and --commit-time');
  const commitTime = options.commitTime || found?.timestamp.toString();
  const isOtherCommit =
    Boolean(options.commit) && ![checkout.commit('HEAD')?.hash, build.commit].some((hash) => hash?.startsWith(commit));
  const branch = branchOf(build, options.branch, isOtherCommit, warn) ?? checkout.branch();
  const defaultBranch = build.defaultBranch ?? checkout.defaultBranch();
  return {
    repository:
      (options.repository || build.repository) ?? checkout.repository() ?? missing('repository', '--repository'),
    commit,
    commit_time: commitTime,
    branch: branch ?? (commitTime === undefined ? undefined : missing('branch', '--branch')),
    ...(found && {
      commit_order: String(found.order),
      author: found.author,
      email: found.email,
      message: found.message,
      parents: found.parents.join(' '),
      // A pull request's own commits are nobody's suspects.
      ...(!branch?.startsWith('pull/') && pushFields(found, checkout, isOtherCommit ? {} : build)),
    }),
    default_branch: defaultBranch,
    default_branch_from: defaultBranch && (build.defaultBranch ? 'ci' : 'checkout'),
  };
}

/** Where a build's runs are kept, if the CI tells. */
export function branchOfBuild({ pullRequest, tag, branch }: CiBuild): string | undefined {
  return pullRequest ? `pull/${pullRequest}` : tag ? `tags/${tag}` : branch;
}

/**
 * A pull request has a branch of its own, since its source may be a fork's `main`. So that a script's `--branch "$HEAD"`
 * cannot undo that, the default branch is taken only for another commit than the one being built: its base, say.
 */
function branchOf(
  build: CiBuild,
  asked: string | undefined,
  isOtherCommit: boolean,
  warn: (text: string) => void,
): string | undefined {
  const own = branchOfBuild(build);
  if (!asked || !build.pullRequest) return asked || own;
  const isLanded = partitionOf(asked) === DEFAULT_PARTITION || asked === build.target || asked === build.defaultBranch;
  if (isOtherCommit || build.mayHaveLanded || !isLanded) return asked;
  warn(`This is a pull request's build, so its run is kept under ${own}, not ${asked}`);
  return own;
}
