import { sortedDistinct } from '@libs/support/text-order';
import { DEFAULT_PARTITION, partitionOf } from '../commits/branches';
import { type Commit, uuidOf } from '../commits/commit';
import type { Configuration } from '../configurations/configuration';

/** One execution of a suite. A second upload with the same identity replaces the first. */
export interface Run {
  configuration: Configuration;
  suite: string;
  commits: Commit[];
  timestamp: number;
}

/** A run is as new as its newest commit, in whichever repository. */
export function runUuid({ commits }: Run): number {
  return commits.reduce((newest, commit) => Math.max(newest, uuidOf(commit)), 0);
}

/** A run with any commit off the default branch is kept under each such branch, and not under the default. */
export function runPartitions({ commits }: Run): string[] {
  const branches = commits.map(({ branch }) => partitionOf(branch)).filter((name) => name !== DEFAULT_PARTITION);
  return branches.length > 0 ? sortedDistinct(branches) : [DEFAULT_PARTITION];
}
