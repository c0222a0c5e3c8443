import { type Change, MOST_ANCESTORS } from '@libs/analysis/verdicts/question';
import { canonicalBranch, DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { storedHash } from '@libs/domain/commits/read-commit';
import type { CiBuild } from '../ci/ci-build';
import type { CheckedOutCommit, GitCheckout } from '../reports/git-checkout';
import { branchOfBuild } from '../reports/run-context';

/** The part of a question that says where the change stands. The server finds the base from it. */
export interface ChangeFields {
  project?: string;
  ref?: string;
  branch?: string;
  change: Change;
  strict?: boolean;
}

export interface ChangeOptions {
  project?: string;
  base?: string;
  branch?: string;
}

export const isHash = (text: string | undefined): text is string => /^[0-9a-f]{7,64}$/i.test(text ?? '');

export function describeChange(options: ChangeOptions, build: CiBuild, checkout: GitCheckout): ChangeFields {
  const head = checkout.commit('HEAD');
  const project = options.project ?? build.repository ?? checkout.repository();
  const branches = [...new Set([branchOfBuild(build) ?? checkout.branch() ?? [], build.branch ?? []].flat())];
  const own = { commit: head?.hash ?? [build.commit].find(isHash), timestamp: head?.timestamp, branches };
  const baseBranch = options.base && branchNamedBy(options.base, build, checkout);
  if (options.base && !baseBranch)
    return { project, branch: options.branch, ...askedBase(options.base, own, build, checkout) };

  const branch = options.branch ?? (baseBranch || build.target);
  const ancestors = checkout.ancestorsOf('HEAD', MOST_ANCESTORS);
  const base = baseOf(head, build, checkout, branch, branches[0]);
  return { project, branch, change: { ...own, ancestors, base: [base].find(isHash) } };
}

/** A branch stands for where the change left it, which needs no copy of that branch in the clone. */
function branchNamedBy(base: string, { target, defaultBranch }: CiBuild, checkout: GitCheckout): string | undefined {
  const name = base.replace(/^(refs\/heads\/|(refs\/remotes\/|remotes\/)?origin\/)/, '');
  if (/[~^:]|@\{|^HEAD$/.test(name)) return undefined;
  const isBranch = name !== base || [target, defaultBranch].includes(name) || canonicalBranch(name) === DEFAULT_BRANCH;
  return isBranch || checkout.hasBranch(name) ? name : undefined;
}

/** What git does not know may be a revision or an identifier, which the server does. */
function askedBase(
  asked: string,
  own: Omit<Change, 'ancestors'>,
  build: CiBuild,
  checkout: GitCheckout,
): Pick<ChangeFields, 'ref' | 'change'> {
  const named = [...checkout.ancestorsOf('HEAD', MOST_ANCESTORS), build.base, build.before];
  const hash = checkout.hashOf(asked) ?? named.find((known) => isHash(asked) && known?.startsWith(asked));
  if (!hash) return { ref: asked, change: { ...own, ancestors: [] } };
  const ancestors = [hash, ...checkout.ancestorsOf(hash, MOST_ANCESTORS - 1)];
  const timestamp = checkout.commit(hash)?.timestamp ?? own.timestamp;
  // With HEAD as the base, the change is what has not been committed.
  const commit = hash === own.commit ? undefined : own.commit;
  return { ref: storedHash(hash), change: { ...own, commit, timestamp, ancestors, base: storedHash(hash) } };
}

/** The real base, as far as the CI or the clone tells. */
function baseOf(
  head: CheckedOutCommit | undefined,
  build: CiBuild,
  checkout: GitCheckout,
  target: string | undefined,
  own: string | undefined,
): string | undefined {
  const parents = head?.parents ?? [];
  if (build.pullRequest && parents.length === 2) {
    // CIs merge in either direction. A merge that is the pull request's own last commit is its author's.
    const isOwn = (hash: string): boolean => build.head !== undefined && hash.startsWith(build.head);
    if (!isOwn(head!.hash) && (parents.some(isOwn) || !build.head)) return parents.find((hash) => !isOwn(hash));
  }
  const usual = target ?? build.defaultBranch ?? checkout.defaultBranch();
  if (!build.pullRequest && own !== undefined && canonicalBranch(own) === canonicalBranch(usual ?? DEFAULT_BRANCH))
    return build.before ?? parents[0];
  const fork = (usual ? [usual] : ['main', 'master', 'trunk']).reduce<string | undefined>(
    (found, branch) => found ?? checkout.mergeBase(branch),
    undefined,
  );
  return (fork === head?.hash ? undefined : fork) ?? build.base;
}
