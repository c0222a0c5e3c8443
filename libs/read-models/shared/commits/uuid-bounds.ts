import { branchOf, partitionOf } from '@libs/domain/commits/branches';
import { type Commit, compareCommits, firstUuidAt, lastUuidAt, uuidOf } from '@libs/domain/commits/commit';
import { type CommitSelector, isGiven, type RunSelectors } from '@libs/domain/commits/commit-selector';
import { NotFound, quote } from '@libs/support/errors';
import type { ReadView } from '../../read-view';
import { commitsOn, repositoriesIn, siblingsOf } from './commit-history';
import { findByReference } from './find-by-reference';

/** The uuids that one selector stands for: a single one, or all of a second. */
export interface Bound {
  first: number;
  last: number;
  /** When the selector named a stored commit. */
  commit?: Commit;
}

/** Of several values or matches, takes the lowest or the highest. Undefined when the selector is empty. */
export async function boundOf(
  view: ReadView,
  selector: CommitSelector,
  end: 'lowest' | 'highest',
): Promise<Bound | undefined> {
  if (!isGiven(selector)) return undefined;
  const needsScope = selector.repositories !== undefined || selector.refs !== undefined;
  const scope = needsScope ? await repositoriesIn(view, selector.repositories) : [];
  const choose = end === 'lowest' ? Math.min : Math.max;
  if (selector.uuids) return { first: choose(...selector.uuids), last: choose(...selector.uuids) };
  if (selector.timestamps) {
    const seconds = choose(...selector.timestamps);
    return { first: firstUuidAt(seconds), last: lastUuidAt(seconds) };
  }
  const commit = (await commitsNamed(view, selector, scope)).sort(compareCommits).at(end === 'lowest' ? 0 : -1)!;
  return { first: uuidOf(commit), last: uuidOf(commit), commit };
}

async function commitsNamed(view: ReadView, { refs, branch }: CommitSelector, scope: string[]): Promise<Commit[]> {
  const onBranch = branchOf(partitionOf(branch));
  const searches = refs
    ? refs.map((ref) => findByReference(view, ref, scope))
    : scope.map((repository) => commitsOn(view, { repository, branch: onBranch }, { descending: true, limit: 1 }));
  const commits = (await Promise.all(searches)).flat();
  if (commits.length > 0) return commits;
  throw new NotFound(
    refs
      ? `No commit matches ${refs.map(quote).join(' or ')}`
      : `${scope.map(quote).join(' and ')} has no commit on branch ${quote(onBranch)}`,
  );
}

/** The uuids of the runs that a query asks for, and how many of the two bounds it gave. */
export async function uuidRangeOf(
  view: ReadView,
  selectors: RunSelectors,
): Promise<{ min: number; max: number; boundsGiven: number }> {
  const isExact = 'exact' in selectors;
  const upper = await boundOf(view, isExact ? selectors.exact : selectors.before, 'highest');
  const lower = isExact ? upper : await boundOf(view, selectors.after, 'lowest');
  return {
    min: lower?.first ?? 0,
    max: upper ? await widened(view, upper) : lastUuidAt(view.now),
    boundsGiven: Number(lower !== undefined) + Number(upper !== undefined),
  };
}

/** A run takes the uuid of its newest commit, so the runs of a commit reach as far as its siblings do. */
async function widened(view: ReadView, { last, commit }: Bound): Promise<number> {
  const siblings = commit ? await siblingsOf(view, commit, 1) : [];
  return Math.max(last, ...siblings.flatMap(([, commits]) => commits.map(uuidOf)));
}
