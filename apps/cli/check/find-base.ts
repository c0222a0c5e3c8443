import { DEFAULT_PARTITION, partitionOf } from '@libs/domain/commits/branches';
import { type Commit, firstUuidAt } from '@libs/domain/commits/commit';
import { counted } from '@libs/domain/wording';
import { ApiClient } from '../api-client';
import type { CiBuild } from '../reports/ci-build';
import { GitCheckout } from '../reports/git-checkout';

/** The commit whose history a run is judged by. Without either field, the newest. */
export interface Base {
  ref?: string;
  uuid?: number;
  note?: string;
  /** Where the server has the commit. */
  branch?: string;
}

const ANCESTORS = 200;

export async function findBase(client: ApiClient, asked: string | undefined, build: CiBuild): Promise<Base> {
  const checkout = new GitCheckout();
  if (asked) {
    // What git does not know may be a revision or an identifier, which the server does.
    return (await nearestKnown(client, checkout.ancestry(asked, ANCESTORS))) ?? { ref: asked };
  }
  // On any other branch, the earlier pushes are part of the change.
  if (build.commit && !build.pullRequest && !build.tag && partitionOf(build.branch) === DEFAULT_PARTITION) {
    // This very run may have been uploaded already, and must not excuse itself.
    const head = checkout.commit('HEAD');
    const parent = await nearestKnown(client, checkout.ancestry('HEAD', ANCESTORS).slice(1));
    return parent ?? (head ? { uuid: firstUuidAt(head.timestamp) + head.order - 1 } : {});
  }
  const fork = [build.target ?? [], 'main', 'master', 'trunk']
    .flat()
    .reduce<string | undefined>((found, branch) => found ?? checkout.mergeBase(branch), undefined);
  return (fork && (await nearestKnown(client, checkout.ancestry(fork, ANCESTORS)))) || {};
}

async function nearestKnown(client: ApiClient, hashes: readonly string[]): Promise<Base | undefined> {
  if (hashes.length === 0) return undefined;
  const refs = hashes.map((hash) => hash.slice(0, 40));
  const known = await client.find<Commit[]>(
    `/api/commits?limit=${2 * ANCESTORS}&${refs.map((ref) => `ref=${ref}`).join('&')}`,
  );
  const steps = refs.findIndex((ref) => known?.some(({ hash }) => hash === ref));
  if (steps < 0) return undefined;
  const note =
    steps > 0
      ? `The server does not know the base, so it was judged from ${counted(steps, 'commit')} earlier.`
      : undefined;
  return { ref: refs[steps], note, branch: known!.find(({ hash }) => hash === refs[steps])!.branch };
}
