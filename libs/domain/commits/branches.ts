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
