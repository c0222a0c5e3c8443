import { useCallback, useEffect } from 'preact/hooks';
import { requestTo } from '@libs/api/requests';
import { DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { api, type ApiError } from './api';
import { useScope } from './scope';
import { Store, useStore } from './store';
import { isPassing } from './use-load';

const PER_REQUEST = 100;

export type CommitAt = (uuid: number) => Commit | undefined;

/** By project, branch and uuid. */
const known = new Map<string, Commit>();
const asked = new Set<string>();
const arrivals = new Store(0);

/** Looks up the commits of runs, only those that are wanted now, and each once. */
export function useCommits(uuids: readonly number[], onBranch?: string): CommitAt {
  const {
    branch,
    defaultBranch,
    chosen: { project },
  } = useScope();
  const branches = [...new Set([onBranch ?? branch, branch, defaultBranch, DEFAULT_BRANCH])];
  const keyOf = (uuid: number): string => JSON.stringify([project, branches[0], uuid]);
  const arrived = useStore(arrivals);
  const missing = [...new Set(uuids)].filter((uuid) => !asked.has(keyOf(uuid)));

  useEffect(() => {
    for (const uuid of missing) asked.add(keyOf(uuid));
    for (let start = 0; start < missing.length; start += PER_REQUEST) {
      const uuid = missing.slice(start, start + PER_REQUEST);
      api(
        requestTo('GET /api/commits', {
          query: { project, uuid, branch: branches, limit: branches.length * PER_REQUEST },
        }),
      ).then(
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

  return useCallback((uuid) => known.get(keyOf(uuid)), [arrived, project, branches[0]]);
}
