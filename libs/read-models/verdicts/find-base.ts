import type { Change, VerdictQuestion } from '@libs/analysis/verdicts/question';
import { canonicalBranch, DEFAULT_BRANCH, isLongLived, LONG_LIVED_STARTS } from '@libs/domain/commits/branches';
import { type Commit, compareCommits, firstUuidAt, lastUuidAt, uuidOf } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { NotFound } from '@libs/support/errors';
import type { Line } from '../commits/commits.tables';
import type { ReadView } from '../read-view';
import { childrenOf, commitsWithHashes, nearestAncestorOn } from '../shared/commits/ancestry';
import { branchesOf } from '../shared/commits/commit-history';
import { findByReference } from '../shared/commits/find-by-reference';
import { boundOf, uuidRangeOf } from '../shared/commits/uuid-bounds';
import type { ProjectView } from '../shared/projects/project-views';

/** Where a change is judged. */
export interface Base {
  branch: string;
  /** Runs up to here count. */
  uuid: number;
  /** The base itself, if it is registered, and its name, if even that is known. */
  commit?: Commit;
  name?: string;
  /** It is a stand-in for a commit that is not registered, or not known. */
  isGuess: boolean;
  /** The stand-in may be later than the base, and so no ancestor of the change. */
  mayBeLater?: boolean;
  /** The change's own place, if it has landed on that branch. */
  ownUuid?: number;
  /** Each says what was fallen back on. */
  notes: string[];
}

const MOST_BRANCHES = 200;

export async function findBase(view: ProjectView, question: VerdictQuestion): Promise<Base> {
  const { ref, uuid, change } = question;
  const asked = question.branch && canonicalBranch(question.branch);
  const branch = asked ?? view.project.defaultBranch.branch;
  const named = await commitNamedIn(view, question);
  if (named) {
    const commit = await commitOn(view, branch, named);
    // A run on several repositories can be later than its commit in this one.
    const { max } = commit.parents
      ? { max: uuidOf(commit) }
      : await uuidRangeOf(view, { after: {}, before: { refs: [ref!] } });
    return { branch: asked ?? commit.branch, uuid: max, commit, name: commitName(commit), isGuess: false, notes: [] };
  }
  if (uuid !== undefined) return { branch, uuid, isGuess: false, notes: [] };
  if (change?.commit ?? change?.base) return baseOfChange(view, change, asked);
  const notes = change
    ? [`Nothing tells the base, so the newest commit of ${branch} stands in for it. Give --base.`]
    : [];
  return { branch, uuid: lastUuidAt(view.now), isGuess: false, notes };
}

/** A `ref` that the server lacks is an error, unless the checkout has vouched for it. */
export async function commitNamedIn(view: ReadView, { ref, change }: VerdictQuestion): Promise<Commit | undefined> {
  try {
    return (await boundOf(view, { refs: ref === undefined ? undefined : [ref] }, 'highest'))?.commit;
  } catch (error) {
    if (error instanceof NotFound && ref === change?.base) return undefined;
    throw error;
  }
}

/** A reference means a commit's latest registration, which may be that of a tag or of a branch made from it. */
async function commitOn(view: ProjectView, branch: string, commit: Commit): Promise<Commit> {
  const [own] = await commitsWithHashes(
    view,
    { repository: commit.repository_id, branch },
    commit.hash ? [commit.hash] : [],
  );
  return own ?? commit;
}

async function baseOfChange(view: ProjectView, change: Change, asked: string | undefined): Promise<Base> {
  const target = asked ? { branch: asked, notes: [] } : await targetOf(view, change);
  const line = { repository: view.project.name, branch: target.branch };
  const [own] = await commitsWithHashes(view, line, change.commit ? [change.commit] : []);
  const found = await baseOn(view, line, change);
  const ownUuid = own && uuidOf(own);
  const guess = {
    // The change itself may be stored under another name, such as a short hash.
    uuid: own || change.timestamp === undefined ? lastUuidAt(view.now) : firstUuidAt(change.timestamp) - 1,
    name: change.base?.slice(0, 12),
    isGuess: true,
    mayBeLater: !change.base && !own && change.branches[0] !== line.branch,
  };
  const base = found ?? {
    ...guess,
    notes: [
      `${change.base ? `The base, ${guess.name}, has not been tested yet` : 'The checkout does not reach the base'}, so the newest commit of ${line.branch} before this one stands in for it.`,
    ],
  };
  return {
    ...base,
    branch: line.branch,
    uuid: Math.min(base.uuid, (ownUuid ?? Infinity) - 1),
    ownUuid,
    notes: [...target.notes, ...base.notes],
  };
}

async function baseOn(
  view: ProjectView,
  line: Line,
  { commit, ancestors, base }: Change,
): Promise<Omit<Base, 'branch'> | undefined> {
  const at = (found: Commit, notes: string[] = []): Omit<Base, 'branch'> => ({
    uuid: uuidOf(found),
    commit: found,
    name: commitName(found),
    isGuess: false,
    notes,
  });
  const behind = (found: Commit, note: string): Omit<Base, 'branch'> => ({
    uuid: uuidOf(found),
    name: base?.slice(0, 12),
    isGuess: true,
    notes: [note],
  });
  const nearest = (await commitsWithHashes(view, line, ancestors)).sort(compareCommits).at(-1);
  const told = base === undefined ? undefined : await findTold(view, line, base);
  if (nearest) {
    // A base that the server has is no later than this: a reused clone's copy of the target is stale, and so may a CI's word be.
    const isBehind =
      base !== undefined &&
      !told &&
      ancestors.slice(0, ancestors.indexOf(nearest.hash!)).some((hash) => hash.startsWith(base));
    if (isBehind)
      return behind(
        nearest,
        `The base, ${base.slice(0, 12)}, has not been tested yet, so ${commitName(nearest)} stands in for it.`,
      );
    if (nearest.hash === told?.hash || nearest.hash === ancestors[0]) return at(nearest);
    const note = `The base is taken to be ${commitName(nearest)}, the nearest commit that the server has of ${line.branch}. A later one has not been tested yet, if there is one.`;
    return { ...at(nearest, [note]), isGuess: true };
  }
  if (told && told.hash !== commit)
    return at(told, [`The checkout does not reach the base, so ${commitName(told)} is taken from the CI.`]);
  const [child] = base ? (await childrenOf(view, line, base)).filter(({ hash }) => hash !== commit) : [];
  if (child)
    return {
      ...behind(
        child,
        `The base, ${base!.slice(0, 12)}, has not been tested yet, so the commit before it stands in for it.`,
      ),
      uuid: uuidOf(child) - 1,
    };
  const farther = base === undefined ? await nearestAncestorOn(view, line, ancestors) : undefined;
  return farther && at(farther, [`The base is taken to be ${commitName(farther)}, from the branch's earlier runs.`]);
}

async function findTold(view: ProjectView, line: Line, start: string): Promise<Commit | undefined> {
  const [known] = await findByReference(view, start, [line.repository]);
  const commit = known && (await commitOn(view, line.branch, known));
  return commit?.branch === line.branch ? commit : undefined;
}

/**
 * Where the CI names no target: the default branch, unless a release branch has a nearer ancestor. The change's own branch
 * is never one, since its earlier pushes are part of the change.
 */
async function targetOf(
  view: ProjectView,
  { branches, ancestors }: Change,
): Promise<{ branch: string; notes: string[] }> {
  const { name: repository, defaultBranch } = view.project;
  const { branch: usual, from } = defaultBranch;
  // A guess at the default may just be the first branch that was ever tested.
  const fallback = from === 'runs' && !isLongLived(usual) && branches.includes(usual) ? DEFAULT_BRANCH : usual;
  if (branches[0] === fallback) return { branch: fallback, notes: [] };
  const named = await Promise.all(LONG_LIVED_STARTS.map((start) => branchesOf(view, repository, start, MOST_BRANCHES)));
  const others = named.flat().filter((branch) => isLongLived(branch) && !branches.includes(branch));
  let best = { branch: fallback, distance: Infinity };
  for (const branch of new Set([fallback, ...others])) {
    const [nearest] = await commitsWithHashes(view, { repository, branch }, ancestors);
    const distance = nearest ? ancestors.indexOf(nearest.hash!) : Infinity;
    if (distance < best.distance) best = { branch, distance };
  }
  const notes =
    best.branch === fallback
      ? []
      : [
          `Nothing names the target, so it is taken to be ${best.branch}, which has the nearest ancestor. --branch names another.`,
        ];
  return { branch: best.branch, notes };
}
