import { branchOf, DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { type Commit, firstUuidAt, lastUuidAt, uuidOf } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { readAll } from '@libs/read-store/read-store';
import { NotFound, quote } from '@libs/support/errors';
import { branches, commitsByUuid, type Line, repositories } from '../../commits/commits.tables';
import type { ReadView } from '../../read-view';
import { lineOf } from './ancestry';

export interface Stretch {
  min?: number;
  /** By default now: commits dated in the future stay out of sight until their time. */
  max?: number;
  descending?: boolean;
  limit?: number;
}

export async function commitsOn({ tables, now }: ReadView, line: Line, stretch: Stretch): Promise<Commit[]> {
  const rows = await readAll(tables, commitsByUuid, { where: line, ...stretch, max: stretch.max ?? lastUuidAt(now) });
  return rows.map(({ commit }) => commit);
}

/** The repositories asked for, which must exist, or else all but those of other projects. */
export async function repositoriesIn({ tables, project }: ReadView, asked?: readonly string[]): Promise<string[]> {
  const known = (await readAll(tables, repositories)).map(({ repository }) => repository);
  const unknown = asked?.find((repository) => !known.includes(repository));
  if (unknown !== undefined) throw new NotFound(`There is no repository ${quote(unknown)}`);
  return known.filter((repository) => asked?.includes(repository) ?? !project?.otherRepositories.includes(repository));
}

export async function branchesOf(
  view: ReadView,
  repository: string,
  startsWith: string,
  limit: number,
): Promise<string[]> {
  const rows = await readAll(view.tables, branches, { where: { repository }, startsWith, limit });
  return rows.map(({ branch }) => branch);
}

/** The adjacent commit on the same line, as a list of one or none. */
export function neighbourOf(view: ReadView, commit: Commit, side: 'next' | 'previous'): Promise<Commit[]> {
  const stretch = side === 'next' ? { min: uuidOf(commit) + 1 } : { max: uuidOf(commit) - 1, descending: true };
  return commitsOn(view, lineOf(commit), { ...stretch, limit: 1 });
}

/** For each other repository, the commits that were its tip while this commit was the tip of its own. Newest first. */
export async function siblingsOf(view: ReadView, commit: Commit, limit?: number): Promise<[string, Commit[]][]> {
  const others = (await repositoriesIn(view)).filter((repository) => repository !== commit.repository_id);
  if (others.length === 0) return [];
  const [next] = await neighbourOf(view, commit, 'next');
  const landed = firstUuidAt(commit.timestamp);
  const lastAsTip = next ? firstUuidAt(next.timestamp) - 1 : lastUuidAt(view.now);
  const siblingsIn = async (repository: string): Promise<[string, Commit[]]> => {
    const line = { repository, branch: await matchingBranch(view, repository, commit.branch) };
    const [during, before] = await Promise.all([
      commitsOn(view, line, { min: landed + 1, max: lastAsTip, descending: true, limit }),
      commitsOn(view, line, { max: landed, descending: true, limit: 1 }),
    ]);
    return [repository, [...during, ...before]];
  };
  return Promise.all(others.map(siblingsIn));
}

/** Each repository's line for a branch: that branch if it has it, and else its default one. */
export async function linesOf(view: ReadView, branch: string): Promise<Line[]> {
  const lines = (await repositoriesIn(view)).map(async (repository) => ({
    repository,
    branch: await matchingBranch(view, repository, branch),
  }));
  return Promise.all(lines);
}

async function matchingBranch(view: ReadView, repository: string, branch: string): Promise<string> {
  const isShared = branch !== DEFAULT_BRANCH && (await branchesOf(view, repository, branch, 1)).length > 0;
  return isShared ? branch : DEFAULT_BRANCH;
}

/** For people: the commit that gives a run its uuid. If there is none, the uuid itself. */
export async function nameOfRunCommit(
  view: ReadView,
  { branch, uuid }: { branch: string; uuid: number },
): Promise<string> {
  return (await namesOfRunCommits(view, branch, [uuid])).get(uuid)!;
}

/** The same for many runs of a branch, by uuid. */
export async function namesOfRunCommits(
  view: ReadView,
  branch: string,
  uuids: readonly number[],
): Promise<Map<number, string>> {
  const names = new Map(uuids.map((uuid) => [uuid, String(uuid)]));
  const keys = (view.project?.repositories ?? (await repositoriesIn(view))).flatMap((repository) =>
    [...new Set([branchOf(branch), DEFAULT_BRANCH])].flatMap((name) =>
      Array.from(names.keys(), (uuid) => ({ repository, branch: name, uuid })),
    ),
  );
  // Backwards, so that the first line to have a commit names it.
  for (const row of (await view.tables.getMany(commitsByUuid, keys)).reverse())
    if (row) names.set(row.uuid, commitName(row.commit));
  return names;
}
