import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { JobState } from '@libs/analysis/runs/job-state';
import type { Pull } from '@libs/api/pulls';
import { requestTo } from '@libs/api/requests';
import type { Site } from '@libs/api/site';
import { isTopicBranch } from '@libs/domain/commits/branches';
import { counted } from '@libs/support/wording';
import { useLinks } from '../data/links';
import { useScope } from '../data/scope';
import { useCommits } from '../data/use-commits';
import { useApi } from '../data/use-load';
import { type PlacedFailure, standingsText } from '../failures/failure-causes';
import { FailureList } from '../failures/failure-list';
import { JOB_WORDS, toneOf } from '../failures/job-states';
import { VerdictNotes } from '../failures/verdict-notes';
import { CommitLine } from '../parts/commit-links';
import { Page } from '../parts/page';
import { Empty, Loaded } from '../parts/states';
import { branchTitle } from '../pull/branch-title';
import { JobTable, PushTable } from '../pull/pull-tables';

export function PullPage({ site }: { site: Site }): VNode {
  const { asked, branch } = useScope();
  const { pageLink } = useLinks();
  const loading = useApi(requestTo('GET /api/pull', { query: asked }));
  return (
    <Page title={branchTitle(branch)}>
      <Loaded of={loading}>
        {([pull]) =>
          pull ? (
            <OnePull pull={pull} mayTriage={site.may_triage} onChange={loading.reload} />
          ) : (
            <Empty title="No run of it has been uploaded">
              <code>resultsdb check</code> stores nothing, so run <code>resultsdb upload</code> too. See{' '}
              <a href={pageLink('/pulls', { branch: undefined })}>the other pull requests</a>.
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}

function failuresOf({ jobs, pushes }: Pull): PlacedFailure[] {
  return jobs.flatMap(({ suite, configuration, target, failures }) =>
    failures.map((failure) => ({ ...failure, suite, ranOn: configuration, uuid: pushes.at(-1)!, target })),
  );
}

/** Nothing tells which jobs a CI has yet to run, so this counts only those that it has heard from. */
function jobsText({ jobs, pushes, absent_jobs }: Pull, defaultBranch: string): string {
  const having = (wanted: JobState): number => jobs.filter(({ state }) => state === wanted).length;
  const reported = jobs.filter(({ builds }) => builds.at(-1)!.uuid === pushes.at(-1)).length;
  return [
    `${counted(reported, 'job')} reported on the newest push.`,
    having('incomplete') > 0 && `Results of ${counted(having('incomplete'), 'job')} are still missing.`,
    absent_jobs > 0 && `${defaultBranch} has ${counted(absent_jobs, 'more job')}, with no run here.`,
    having('no-tests') > 0 && 'Benchmarks and builds are not judged here.',
  ]
    .filter(Boolean)
    .join(' ');
}

function OnePull({ pull, mayTriage, onChange }: { pull: Pull; mayTriage: boolean; onChange: () => void }): VNode {
  const commitAt = useCommits(pull.pushes);
  const failures = useMemo(() => failuresOf(pull), [pull]);
  const { defaultBranch } = useScope();
  return (
    <>
      <p class="lead">
        Newest push: <CommitLine commit={commitAt(pull.pushes.at(-1)!)} />
      </p>
      <p class={`headline ${toneOf(pull.state, isTopicBranch(pull.branch, defaultBranch))}`}>
        <strong>{JOB_WORDS[pull.state].title}.</strong>{' '}
        {failures.length > 0 && `Tests that failed: ${standingsText(failures)}. `}
        {jobsText(pull, defaultBranch)}
      </p>
      {failures.length > 0 && (
        <section>
          <h2>Failures by cause</h2>
          <VerdictNotes of={pull.jobs} />
          <FailureList failures={failures} mayTriage={mayTriage} onChange={onChange} namesJobs />
        </section>
      )}
      <h2>Jobs</h2>
      <JobTable pull={pull} commitAt={commitAt} />
      <h2>Pushes</h2>
      <PushTable pull={pull} commitAt={commitAt} />
    </>
  );
}
