import { type Commit, compareCommits } from '@libs/domain/commits/commit';
import { readAll } from '@libs/read-store/read-store';
import { commitChildren, commitsByHash, commitsByUuid, type Line } from '../../commits/commits.tables';
import type { ReadView } from '../../read-view';

/** Those of some whole hashes that are registered on a line, in the same order. */
export async function commitsWithHashes(
  { tables }: ReadView,
  line: Line,
  hashes: readonly string[],
): Promise<Commit[]> {
  const places = await tables.getMany(
    commitsByHash,
    hashes.map((hash) => ({ ...line, hash })),
  );
  return stillThere(
    tables,
    places.filter((place) => place !== undefined),
  );
}

/** A commit on each branch that has it. */
export async function placesOfHash({ tables }: ReadView, repository: string, hash: string): Promise<Commit[]> {
  return stillThere(tables, await readAll(tables, commitsByHash, { where: { repository, hash } }));
}

async function stillThere(
  tables: ReadView['tables'],
  places: readonly (Line & { uuid: number; hash: string })[],
): Promise<Commit[]> {
  const rows = await tables.getMany(commitsByUuid, places);
  return rows.flatMap((row, at) => (row && row.commit.hash === places[at]!.hash ? row.commit : []));
}

/** The commits of a line that must come after a hash, the earliest first. */
export async function childrenOf({ tables }: ReadView, line: Line, parent: string): Promise<Commit[]> {
  const places = await readAll(tables, commitChildren, { where: { ...line, parent } });
  return (await tables.getMany(commitsByUuid, places)).flatMap((row) => row?.commit ?? []);
}

export const lineOf = ({ repository_id, branch }: Commit): Line => ({ repository: repository_id, branch });

const MOST_STEPS = 100;
const MOST_BRANCHINGS = 4;

/** The newest commit of a line among some hashes or, failing that, behind them by the parents that are registered. */
export async function nearestAncestorOn(
  view: ReadView,
  line: Line,
  hashes: readonly string[],
): Promise<Commit | undefined> {
  const seen = new Set(hashes);
  for (let step = 0, frontier = hashes; step < MOST_STEPS && frontier.length > 0; step++) {
    const found = (await commitsWithHashes(view, line, frontier)).sort(compareCommits).at(-1);
    if (found) return found;
    // A clone's oldest commits come last.
    const places = await Promise.all(
      frontier.slice(-MOST_BRANCHINGS).map((hash) => placesOfHash(view, line.repository, hash)),
    );
    frontier = places
      .flat()
      .flatMap(({ parents = [] }) => parents)
      .filter((hash) => !seen.has(hash) && seen.add(hash));
  }
  return undefined;
}
