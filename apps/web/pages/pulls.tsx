import type { VNode } from 'preact';
import type { ListedPull } from '@libs/api/pulls';
import { href, requestTo } from '@libs/api/requests';
import { counted } from '@libs/support/wording';
import { isOn, useQuery, withQuery } from '../data/address';
import { useScope } from '../data/scope';
import { useApi } from '../data/use-load';
import { StateBadge } from '../failures/job-states';
import { subjectOf } from '../parts/commit-links';
import { Tick } from '../parts/controls';
import { DataTable } from '../parts/lists';
import { Page } from '../parts/page';
import { ProjectChoice } from '../parts/project-choice';
import { Ago } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';
import { branchTitle } from '../pull/branch-title';

const LIMIT = { usual: 20, most: 200 };

export function PullsPage(): VNode {
  const address = useQuery();
  const [branches, limit] = [isOn(address, 'branches'), Number(address.get('limit') ?? LIMIT.usual)];
  const query = { project: useScope().chosen.project, branches, limit };
  const loading = useApi(requestTo('GET /api/pulls', { query }), { keepsOld: true });
  return (
    <Page
      title="Pull requests"
      lead="The most recently tested, each as its newest push stands. Merged and closed ones stay listed."
    >
      <div class="filters">
        <ProjectChoice mayBeAll />
        <Tick name="branches" label="Other branches too" />
      </div>
      <Loaded of={loading}>
        {(pulls) =>
          pulls.length === 0 ? (
            <Empty title="No pull request has uploaded a run">
              In a pull request's job, <code>resultsdb upload</code> keeps the run on the branch <code>pull/N</code>.
            </Empty>
          ) : (
            <>
              <DataTable label="Pull requests" headings={['State', 'Pull request', 'Jobs', 'Last run']} of={pulls}>
                {(pull) => <PullRow pull={pull} />}
              </DataTable>
              {pulls.length === limit && limit < LIMIT.most && (
                <p>
                  <a href={withQuery({ limit: Math.min(limit * 3, LIMIT.most) })}>Show older ones</a>
                </p>
              )}
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

function PullRow({
  pull: { project, branch, state, commit, jobs, new_failures, start_time },
}: {
  pull: ListedPull;
}): VNode {
  const hasSeveral = useScope().projects.length > 1;
  const failed = jobs.filter((job) => job === 'failed').length;
  return (
    <>
      <td>
        <StateBadge state={state} />
      </td>
      <th scope="row" class="wide">
        <a class="test" href={href('/pull', { project: hasSeveral ? project : undefined, branch })}>
          {branchTitle(branch)}
        </a>{' '}
        {hasSeveral && <span class="chip">{project}</span>}
        <div class="quiet">
          {commit && subjectOf(commit)} {commit?.author && `(${commit.author.name})`}
        </div>
      </th>
      <td>
        {failed > 0 && `${counted(new_failures, 'new failure')} in ${failed} of `}
        {counted(jobs.length, 'job')}
      </td>
      <td>
        <Ago seconds={start_time} />
      </td>
    </>
  );
}
