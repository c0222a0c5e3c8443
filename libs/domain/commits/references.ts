import { canonicalBranch } from './branches';
import type { Commit } from './commit';

/** The keys under which a commit can be found. A revision starts with "r" and an identifier has "@"; hashes have neither. */
export function referenceKeys({ hash, revision, identifier }: Commit): string[] {
  const keys = [hash, revision && `r${revision}`, identifier?.toLowerCase()];
  return keys.filter((key) => typeof key === 'string');
}

/** How to search for what a user typed: the exact key first and, if nothing has it, the hash prefix. */
export function searchFor(ref: string): { exactKey?: string; hashPrefix?: string } {
  const text = ref.trim();
  const hashPrefix = /^[0-9a-f]{1,40}$/i.test(text) ? text.toLowerCase() : undefined;
  const revision = parseRevision(text);
  if (revision) return { exactKey: `r${revision}`, hashPrefix };
  const identifier = parseIdentifier(text);
  return identifier?.branch ? { exactKey: `${identifier.number}@${identifier.branch}`.toLowerCase() } : { hashPrefix };
}

export function parseRevision(text: string): number | undefined {
  return Number(/^r?(\d{1,10})$/i.exec(text)?.[1]) || undefined;
}

/** Reads `N`, `N@branch` or `P.N@branch`, where P is the branch point. */
export function parseIdentifier(text: string): { number: string; branch?: string } | undefined {
  const [, number, branch] = /^((?:\d{1,10}\.)?\d{1,10})(?:@(.*))?$/s.exec(text) ?? [];
  return number === undefined ? undefined : { number, branch: branch ? canonicalBranch(branch) : undefined };
}

/** The shortest name that people know a commit by. */
export function commitName({ identifier, hash, revision }: Commit): string {
  return identifier ?? hash?.slice(0, 12) ?? `r${revision}`;
}
