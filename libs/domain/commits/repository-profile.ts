import type { Commit } from './commit';

export type Representation = 'identifier' | 'hash' | 'revision';

/** How a repository's commits are shown. */
export interface RepositoryProfile {
  /** The ways to name a commit, best first. */
  representations: Representation[];
  /** An address with `{hash}`, or with `{ref}` for the best name that the commit has. */
  commitPage?: string;
}

/** Needs no configuration. Any other repository is made by its first upload, and nothing more is known of it. */
export const WEBKIT_PROFILE: RepositoryProfile = {
  representations: ['identifier', 'hash', 'revision'],
  commitPage: 'https://commits.webkit.org/{ref}',
};

export function commitUrl(
  { identifier, hash, revision }: Commit,
  profile: RepositoryProfile | undefined,
): string | undefined {
  const ref = encodeURIComponent(identifier ?? hash ?? `r${revision}`).replaceAll('%40', '@');
  if (profile?.commitPage?.includes('{hash}') && !hash) return undefined;
  return profile?.commitPage?.replace(/\{(ref|hash)\}/g, (_, name) => (name === 'ref' ? ref : hash!));
}
