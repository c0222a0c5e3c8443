import type { Commit } from '@libs/domain/commits/commit';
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
  // A commit can be registered again, on another branch or with another time. A reference means the latest.
  const latest = new Map<string, Commit>();
  entries.forEach(({ reference, repository }, index) => {
    const commit = rows[index]?.commit;
    if (commit && referenceKeys(commit).includes(reference))
      latest.set(JSON.stringify([repository, reference]), commit);
  });
  return [...latest.values()];
}
