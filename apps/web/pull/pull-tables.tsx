import type { VNode } from 'preact';
import { JOB_STATES } from '@libs/analysis/runs/job-state';
import type { Pull, PullJob } from '@libs/api/pulls';
import { configurationText } from '@libs/domain/configurations/configuration';
import { counted } from '@libs/support/wording';
import { useLinks } from '../data/links';
import { totalsOf, totalsText } from '../data/marks';
import type { CommitAt } from '../data/use-commits';
import { StateBadge } from '../failures/job-states';
import { CommitLine, CommitLink } from '../parts/commit-links';
import { DataTable } from '../parts/lists';
import { Ago, Mark } from '../parts/result-labels';

interface PullProps {
  pull: Pull;
  commitAt: CommitAt;
}

const byState = (a: PullJob, b: PullJob): number => JOB_STATES.indexOf(a.state) - JOB_STATES.indexOf(b.state);

export function JobTable({ pull: { jobs, pushes }, commitAt }: PullProps): VNode {
  const { oneRunLink } = useLinks();
  return (
    <DataTable label="Jobs" headings={['State', 'Job', 'Outcome', 'Started']} of={jobs.toSorted(byState)} first={20}>
      {({ suite, configuration, state, builds }) => {
        const build = builds.at(-1)!;
        return (
          <>
            <td>
              <StateBadge state={state} />
            </td>
            <th scope="row">
              <a href={oneRunLink(suite, configuration, { uuid: build.uuid })}>
                {suite} on {configurationText(configuration)}
              </a>
            </th>
            <td>
              {build.uuid !== pushes.at(-1) && (
                <>
                  No run of the newest push. On <CommitLink commit={commitAt(build.uuid)} />:{' '}
                </>
              )}
              {totalsText(totalsOf([build]))}
              {build.runs > 1 && `, in ${build.runs} runs`}
            </td>
            <td>
              <Ago seconds={build.start_time} />
            </td>
          </>
        );
      }}
    </DataTable>
  );
}

export function PushTable({ pull: { jobs, pushes }, commitAt }: PullProps): VNode {
  const { pageLink } = useLinks();
  const testing = jobs.filter(({ state }) => state !== 'no-tests');
  return (
    <DataTable label="Pushes" headings={['Commit', 'Outcome', 'Jobs']} of={pushes.toReversed()} first={10}>
      {(uuid) => {
        const builds = testing.flatMap((job) => job.builds.filter((build) => build.uuid === uuid));
        const totals = totalsOf(builds);
        return (
          <>
            <th scope="row" class="wide">
              <CommitLine commit={commitAt(uuid)} />
            </th>
            <td>
              <Mark name={builds.length > 0 ? totals.mark : 'unrun'} />{' '}
              <a href={pageLink('/investigate', { uuid })}>{builds.length > 0 ? totalsText(totals) : 'No test ran'}</a>
            </td>
            <td>
              {builds.length} of {counted(testing.length, 'job')}
            </td>
          </>
        );
      }}
    </DataTable>
  );
}
