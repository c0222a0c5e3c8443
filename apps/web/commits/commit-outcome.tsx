import type { VNode } from 'preact';
import type { BuildSummary } from '@libs/api/shared/shapes';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { counted } from '@libs/support/wording';
import { isRed, MARKS, totalsOf } from '../data/marks';
import { type Overview, useOverview } from '../data/overview';
import { useScope } from '../data/scope';
import type { Loading } from '../data/use-load';
import { Mark } from '../parts/result-labels';

/** Other repositories' commits may lie between those asked for, and count against a limit. */
const MOST_BUILDS = 10_000;

/** What every job made of some commits of one branch. */
export function useOutcomes(commits: readonly Commit[]): Loading<Overview[]> {
  const { asked, suites } = useScope();
  const uuids = commits.map(uuidOf);
  const range = { after_uuid: Math.min(...uuids), before_uuid: Math.max(...uuids) };
  return useOverview(commits.length > 0 ? { ...asked, ...range, recent: false } : undefined, suites, MOST_BUILDS);
}

export function CommitOutcome({ commit, of, link }: { commit: Commit; of: Loading<Overview[]>; link: string }): VNode {
  // A run on several repositories is kept under the newest of its commits.
  const isAlone = useScope().project?.repositories.length === 1;
  if (!of.data) return <a href={link}>{of.error ? 'Not known' : '…'}</a>;
  const builds = of.data
    .filter(({ timed, measured }) => !timed && !measured)
    .flatMap((job) => job.builds.filter(({ uuid }) => uuid === uuidOf(commit)));
  if (builds.length === 0) return <span class="quiet">{isAlone ? 'Not tested' : 'No run of its own'}</span>;
  return (
    <>
      <Mark name={totalsOf(builds).mark} /> <a href={link}>{outcomeText(builds)}</a>
    </>
  );
}

function outcomeText(builds: readonly BuildSummary[]): string {
  const { mark } = totalsOf(builds);
  const jobs = counted(builds.length, 'job');
  if (isRed(mark)) return `${builds.filter((build) => isRed(totalsOf([build]).mark)).length} of ${jobs} failed`;
  return mark === 'pass' ? `${jobs} passed` : MARKS[mark].title;
}
