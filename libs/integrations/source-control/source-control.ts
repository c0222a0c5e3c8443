import type { Author } from '@libs/domain/commits/commit';

export interface SourceCommit {
  hash: string;
  /** The committer's. */
  timestamp: number;
  author?: Author;
  message: string;
}

/**
 * One repository, wherever it lives. Branches have the API's names, so `main` also stands for `master` and `trunk`.
 * What is not there is undefined or empty. When the source is away, calls fail with `Unavailable`.
 */
export interface SourceControl {
  /** Catches up with the origin, if this is a copy, and tells whether answers may have changed. */
  refresh(): Promise<boolean>;
  /** The branch that the repository itself calls its default, such as `develop`. */
  defaultBranch(): Promise<string | undefined>;
  /** The full hash, from its start. */
  resolve(hashPrefix: string): Promise<string | undefined>;
  /** The commit so many first parents behind a branch's tip. */
  behindTip(branch: string, steps: number): Promise<string | undefined>;
  /** Commits whose message has the text, and perhaps a few more. */
  search(text: string): Promise<SourceCommit[]>;
  /** A commit and its first parents, newest first. */
  history(hash: string): AsyncIterable<SourceCommit>;
  /** The newest ancestor that is on the branch: the commit itself, if it is. */
  forkPoint(hash: string, branch: string): Promise<string | undefined>;
  /** Some of the branches that have the commit. */
  branchesWith(hash: string): Promise<string[]>;
  /** How many commits lead up to it, itself included. */
  depth(hash: string): Promise<number | undefined>;
}

export const DEFAULT_BRANCH_NAMES = ['main', 'master', 'trunk'];

/** Stricter than git is. It keeps a name from an upload from being read as an option, a range or a path. */
export function isBranchName(name: string): boolean {
  return /^[\p{L}\p{N}_][\p{L}\p{N}_./+#=,@-]{0,250}$/u.test(name) && !/\.\.|\/\/|\/\.|[./]$/.test(name);
}
