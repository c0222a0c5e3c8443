export const DEFAULT_BRANCH = 'main';

/** Runs on the default branches of all repositories are kept together, under this name. */
export const DEFAULT_PARTITION = 'default';

export function canonicalBranch(branch: string): string {
  return branch === 'master' || branch === 'trunk' ? DEFAULT_BRANCH : branch;
}

/** Where the runs of a branch are kept. */
export function partitionOf(branch: string | undefined): string {
  return !branch || canonicalBranch(branch) === DEFAULT_BRANCH ? DEFAULT_PARTITION : branch;
}

/** The branch whose commits go with a partition's runs. */
export function branchOf(partition: string): string {
  return partition === DEFAULT_PARTITION ? DEFAULT_BRANCH : partition;
}

export const isPullRequestOrTag = (branch: string): boolean => /^(pull|tags)\//.test(branch);

const MAINLINE = /^(main|develop|development|devel|dev|default|mainline|next|staging|production)$/;
const RELEASE = /^(?=.)((releases?|stable|maint|maintenance|support)[/_-]?)?(v?\d+(\.(\d+|x))*([/_-]stable)?)?$/;

/** By its name, a branch that changes land on. Only for where nothing better tells. */
export const isLongLived = (branch: string): boolean => MAINLINE.test(branch) || RELEASE.test(branch);

/** A pull request's, or another that holds a change on its way to a target. */
export const isTopicBranch = (branch: string, defaultBranch: string): boolean =>
  branch !== defaultBranch && !isLongLived(branch) && !branch.startsWith('tags/');

/** How all such names start, for a search that passes over the pull requests. */
export const LONG_LIVED_STARTS = [
  'de',
  'main',
  'next',
  'production',
  'release',
  'sta',
  'support',
  'v',
  ...'0123456789',
];
