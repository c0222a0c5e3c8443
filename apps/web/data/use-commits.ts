import { useCallback, useEffect } from 'preact/hooks';
import { canonicalBranch, DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { href, useQuery } from './address';
import { api, type ApiError } from './api';
import { Store, useStore } from './store';
import { isPassing } from './use-load';

const PER_REQUEST = 100;

/** By branch and uuid. */
const known = new Map<string, Commit>();
const asked = new Set<string>();
const arrivals = new Store(0);

/** Looks up the commits of runs, only those that are wanted now, and each once. */
export function useCommits(uuids: readonly number[], onBranch?: string): (uuid: number) => Commit | undefined {
  const branch = canonicalBranch(useQuery().get('branch') || DEFAULT_BRANCH);
  const branches = [...new Set([onBranch ?? branch, branch, DEFAULT_BRANCH])];
  const keyOf = (uuid: number): string => `${branches[0]} ${uuid}`;
  const arrived = useStore(arrivals);
  const missing = [...new Set(uuids)].filter((uuid) => !asked.has(keyOf(uuid)));

  useEffect(() => {
    for (const uuid of missing) asked.add(keyOf(uuid));
    for (let start = 0; start < missing.length; start += PER_REQUEST) {
      const uuid = missing.slice(start, start + PER_REQUEST);
      api<Commit[]>(href('/api/commits', { uuid, branch: branches, limit: 3 * PER_REQUEST })).then(
        (commits) => {
          for (const commit of commits) {
            if (commit.branch === branches[0] || !known.has(keyOf(uuidOf(commit))))
              known.set(keyOf(uuidOf(commit)), commit);
          }
          arrivals.set(arrivals.value + 1);
        },
        (error: ApiError) => isPassing(error) && uuid.forEach((one) => asked.delete(keyOf(one))),
      );
    }
  }, [missing.map(keyOf).join()]);

  return useCallback((uuid) => known.get(keyOf(uuid)), [arrived, branches[0]]);
}
