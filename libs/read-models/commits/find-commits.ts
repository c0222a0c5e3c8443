import { DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { type Commit, compareCommits, firstUuidAt, lastUuidAt } from '@libs/domain/commits/commit';
import {
  type CommitParameters,
  type CommitSelector,
  selectorOf,
  withoutBlanks,
} from '@libs/domain/commits/commit-selector';
import { NotFound } from '@libs/support/errors';
import type { ReadView } from '../read-view';
import { commitsOn, repositoriesIn, type Stretch } from '../shared/commits/commit-history';
import { findByReference } from '../shared/commits/find-by-reference';
import { boundOf } from '../shared/commits/uuid-bounds';
import { inProject } from '../shared/projects/project-views';

/** Oldest first, and at most `limit` from each repository. Fails with `NotFound` rather than return none. */
export async function findCommits(whole: ReadView, asked: CommitParameters, limit: number): Promise<Commit[]> {
  const [view, parameters] = await inProject(whole, asked);
  const exact = selectorOf(parameters, '');
  const scope = await repositoriesIn(view, exact.repositories);
  const { commits, keepOldest } = exact.refs
    ? { commits: (await Promise.all(exact.refs.map((ref) => findByReference(view, ref, scope)))).flat() }
    : await searchLines(view, parameters, exact, scope, limit);
  const sorted = commits
    .sort(compareCommits)
    .filter((commit, at) => at === 0 || compareCommits(commits[at - 1]!, commit));
  const kept = scope.flatMap((repository) => {
    const own = sorted.filter(({ repository_id }) => repository_id === repository);
    return keepOldest ? own.slice(0, limit) : own.slice(-limit);
  });
  if (kept.length === 0) throw new NotFound('No commit matches the query');
  return kept.sort(compareCommits);
}

export async function findOnlyCommit(view: ReadView, parameters: CommitParameters): Promise<Commit> {
  const [commit, another] = await findCommits(view, parameters, 2);
  if (another) throw new NotFound('Several commits match the query, but it must name exactly one');
  return commit!;
}

async function searchLines(
  view: ReadView,
  parameters: CommitParameters,
  exact: CommitSelector,
  scope: readonly string[],
  limit: number,
): Promise<{ commits: Commit[]; keepOldest?: boolean }> {
  const stretches = exactStretches(exact) ?? [await rangeStretch(view, parameters)];
  const keepOldest = stretches.every(({ min, max }) => min !== undefined && max === undefined);
  const branches = withoutBlanks(parameters.branch) ?? [DEFAULT_BRANCH];
  const searches = scope
    .flatMap((repository) => branches.map((branch) => ({ repository, branch })))
    .flatMap((line) =>
      stretches.map((stretch) => commitsOn(view, line, { ...stretch, descending: !keepOldest, limit })),
    );
  return { commits: (await Promise.all(searches)).flat(), keepOldest };
}

function exactStretches({ uuids, timestamps }: CommitSelector): Stretch[] | undefined {
  return (
    uuids?.map((uuid) => ({ min: uuid, max: uuid })) ??
    timestamps?.map((seconds) => ({ min: firstUuidAt(seconds), max: lastUuidAt(seconds) }))
  );
}

async function rangeStretch(view: ReadView, parameters: CommitParameters): Promise<Stretch> {
  const lower = await boundOf(view, selectorOf(parameters, 'after_'), 'lowest');
  const upper = await boundOf(view, selectorOf(parameters, 'before_'), 'highest');
  return { min: lower?.first, max: upper?.last };
}
