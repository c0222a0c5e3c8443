import { compareText } from '@libs/support/text-order';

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
  /** Their hashes, if its sender told them. */
  parents?: string[];
  /** Its own date, if that would put it before a parent, or in the future. `timestamp` is then its place. */
  original_timestamp?: number;
}

/** A commit as it comes in. The mark tells an `order` of 0 from none. */
export type SentCommit = Commit & { isOrderTold?: true };

/** A commit that is only named, and has to be looked up. */
export interface PartialCommit {
  repository_id: string;
  ref: string;
  /** Where the sender believes it to be. It is heeded only if the commit is on no default branch. */
  branch?: string;
}

export function isPartial(commit: Commit | PartialCommit): commit is PartialCommit {
  return 'ref' in commit;
}

/** One hash may be the start of the other. */
export function isSameCommit(a: Commit, b: Commit): boolean {
  if (a.hash && b.hash) return a.hash.startsWith(b.hash) || b.hash.startsWith(a.hash);
  if (a.revision && b.revision) return a.revision === b.revision;
  return a.identifier !== undefined && a.identifier === b.identifier;
}

/** Nothing tells them apart, as when one has only a hash and the other only a revision. */
export function mayBeSameCommit(a: Commit, b: Commit): boolean {
  return isSameCommit(a, b) || !(['hash', 'revision', 'identifier'] as const).some((key) => a[key] && b[key]);
}

/** What counts the commits of its branch, if it has that. */
export function numberOf({ identifier, revision }: Commit): number | undefined {
  return identifier ? Number(/(\d+)@/.exec(identifier)?.[1]) : revision;
}

export const ORDERS_PER_SECOND = 100;

/** Uuids order the commits of all repositories. Each second has a hundred of them. */
export function uuidOf({ timestamp, order }: Commit): number {
  return firstUuidAt(timestamp) + order;
}

export const firstUuidAt = (seconds: number): number => seconds * 100;
export const lastUuidAt = (seconds: number): number => seconds * 100 + 99;

export const secondsOfUuid = (uuid: number): number => Math.floor(uuid / 100);

export function compareCommits(a: Commit, b: Commit): number {
  return uuidOf(a) - uuidOf(b) || compareText(a.repository_id, b.repository_id) || compareText(a.branch, b.branch);
}
