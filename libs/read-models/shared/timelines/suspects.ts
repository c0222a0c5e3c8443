import type { CulpritRange } from '@libs/analysis/regressions/failure-onsets';
import type { Suspects } from '@libs/api/analysis';
import { followsDirectly } from '@libs/domain/commits/ancestry';
import { branchOf } from '@libs/domain/commits/branches';
import { type Commit, compareCommits, uuidOf } from '@libs/domain/commits/commit';
import { readAll } from '@libs/read-store/read-store';
import { type Line, uncheckedCommits } from '../../commits/commits.tables';
import type { ReadView } from '../../read-view';
import { commitsOn, linesOf } from '../commits/commit-history';
import type { SuiteScope } from './read-timelines';

const MOST_SUSPECTS = 1000;

export const suspectLinesOf = ({ view, selection }: SuiteScope): Promise<Line[]> =>
  linesOf(view, branchOf(selection.branch));

export async function suspectsIn(
  view: ReadView,
  lines: readonly Line[],
  { good, bad }: CulpritRange,
): Promise<Suspects> {
  const onLine = async (line: Line): Promise<{ commits: Commit[]; afterGaps: Commit[] }> => {
    const [commits, [lastGood]] = await Promise.all([
      commitsOn(view, line, { min: good + 1, max: bad, descending: true, limit: MOST_SUSPECTS + 1 }),
      commitsOn(view, line, { max: good, descending: true, limit: 1 }),
    ]);
    const unlinked = commits.filter((commit, at) => {
      const previous = commits[at + 1] ?? lastGood;
      return previous && !followsDirectly(commit, previous);
    });
    // Source control fills the gap below each commit that it has confirmed.
    const rows = await Promise.all(
      (unlinked.length > 0 ? ['open', 'unknown'] : []).map((state) =>
        readAll(view.tables, uncheckedCommits, { where: { ...line, state }, min: uuidOf(unlinked.at(-1)!), max: bad }),
      ),
    );
    const unchecked = new Set(rows.flat().map(({ uuid }) => uuid));
    return { commits, afterGaps: unlinked.filter((commit) => unchecked.has(uuidOf(commit))) };
  };
  const found = await Promise.all(lines.map(onLine));
  const afterGaps = found.flatMap((one) => one.afterGaps);
  const listed = new Set(found.flatMap((one) => one.commits).map(({ hash }) => hash));
  const unregistered = afterGaps.flatMap(({ parents = [] }) => parents.slice(0, 1)).filter((hash) => !listed.has(hash));
  return {
    commits: found.flatMap(({ commits }) => commits.slice(0, MOST_SUSPECTS)).sort(compareCommits),
    ...(found.some(({ commits }) => commits.length > MOST_SUSPECTS) && { more_commits: true }),
    ...(afterGaps.length > 0 && { may_miss_commits: true }),
    ...(unregistered.length > 0 && { unregistered_commits: unregistered }),
  };
}
