import type { Commit } from './commit';

export type Representation = 'identifier' | 'hash' | 'revision';

interface RepositoryProfile {
  /** The ways to name a commit, best first. */
  representations: Representation[];
  commitPage: string;
}

/** Any other repository is made by its first upload, and nothing more is known of it. */
const PROFILES: ReadonlyMap<string, RepositoryProfile> = new Map([
  ['webkit', { representations: ['identifier', 'hash', 'revision'], commitPage: 'https://commits.webkit.org/' }],
]);

export function representationsOf(repository: string): Representation[] {
  return PROFILES.get(repository)?.representations ?? [];
}

export function commitUrl({ repository_id, identifier, hash, revision }: Commit): string | undefined {
  const page = PROFILES.get(repository_id)?.commitPage;
  return page && page + encodeURIComponent(identifier ?? hash ?? `r${revision}`).replaceAll('%40', '@');
}
