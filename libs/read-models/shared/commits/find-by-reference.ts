import { DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { type Commit, isSameCommit } from '@libs/domain/commits/commit';
import { mergeFacts } from '@libs/domain/commits/commit-facts';
import { referenceKeys, searchFor } from '@libs/domain/commits/references';
import { readAll } from '@libs/read-store/read-store';
import { commitReferences, commitsByUuid } from '../../commits/commits.tables';
import type { ReadView } from '../../read-view';

/** The commits that a revision, identifier or hash prefix names, on any branch of the given repositories. */
export async function findByReference(view: ReadView, ref: string, scope: readonly string[]): Promise<Commit[]> {
  const { exactKey, hashPrefix } = searchFor(ref);
  const exact = exactKey ? await search(view, { min: exactKey, max: exactKey }, scope, () => true) : [];
  if (exact.length > 0 || !hashPrefix) return exact;
  return search(view, { startsWith: hashPrefix }, scope, (reference) => !reference.includes('@'));
}

async function search(
  { tables }: ReadView,
  range: { min?: string; max?: string; startsWith?: string },
  scope: readonly string[],
  isWanted: (reference: string) => boolean,
): Promise<Commit[]> {
  const entries = (await readAll(tables, commitReferences, range))
    .filter(({ reference, repository }) => scope.includes(repository) && isWanted(reference))
    .sort((a, b) => (a.position < b.position ? -1 : 1));
  const rows = await tables.getMany(commitsByUuid, entries);
  const latest = new Map<string, Commit>();
  entries.forEach(({ reference, repository }, index) => {
    const [key, commit] = [JSON.stringify([repository, reference]), rows[index]?.commit];
    if (commit && referenceKeys(commit).includes(reference)) latest.set(key, preferred(latest.get(key), commit));
  });
  return [...latest.values()];
}

/** A commit can be on several branches. A reference means it where it has landed, or else where it was reported last. */
function preferred(earlier: Commit | undefined, later: Commit): Commit {
  if (!earlier || !isSameCommit(earlier, later)) return later;
  const [chosen, other] =
    earlier.branch === DEFAULT_BRANCH && later.branch !== DEFAULT_BRANCH ? [earlier, later] : [later, earlier];
  const { author, message } = mergeFacts(other, chosen);
  return { ...chosen, ...(author && { author }), ...(message !== undefined && { message }) };
}
