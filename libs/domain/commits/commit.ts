import { compareText } from '../text-order';

export interface Author {
  name: string;
  emails?: string[];
}

/** A complete commit, as the API shows it. It has a hash, a revision or both. */
export interface Commit {
  repository_id: string;
  branch: string;
  timestamp: number;
  order: number;
  hash?: string;
  revision?: number;
  identifier?: string;
  author?: Author;
  message?: string;
}

/** A commit that is only named, and has to be looked up. */
export interface PartialCommit {
  repository_id: string;
  ref: string;
}

export function isPartial(commit: Commit | PartialCommit): commit is PartialCommit {
  return 'ref' in commit;
}

/** Uuids order the commits of all repositories. Each second has a hundred of them. */
export function uuidOf({ timestamp, order }: Commit): number {
  return firstUuidAt(timestamp) + order;
}

export const firstUuidAt = (seconds: number): number => seconds * 100;
export const lastUuidAt = (seconds: number): number => seconds * 100 + 99;

export function compareCommits(a: Commit, b: Commit): number {
  return uuidOf(a) - uuidOf(b) || compareText(a.repository_id, b.repository_id) || compareText(a.branch, b.branch);
}
