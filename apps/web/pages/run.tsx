import type { VNode } from 'preact';
import { requestTo } from '@libs/api/requests';
import type { ListedRun } from '@libs/api/runs';
import type { Site } from '@libs/api/site';
import { configurationText } from '@libs/domain/configurations/configuration';
import { counted } from '@libs/support/wording';
import { BOT_KEYS, COMMIT_KEYS, picked, TIME_KEYS, useQuery } from '../data/address';
import { useLinks } from '../data/links';
import { useScope } from '../data/scope';
import { useCommits } from '../data/use-commits';
import { useApi } from '../data/use-load';
import { CommitLine } from '../parts/commit-links';
import { Facts } from '../parts/lists';
import { Page } from '../parts/page';
import { Ago } from '../parts/result-labels';
import { RunLinks } from '../parts/run-links';
import { Empty, Loaded } from '../parts/states';
import { branchTitle } from '../pull/branch-title';
import { ArchiveFiles } from '../run/archive-files';
import { configurationOf, isSameRun, needsAttention, runToShow } from '../run/run-choice';
import { RunVerdict } from '../run/run-verdict';
import { SiblingRuns } from '../run/sibling-runs';
import { TestTable } from '../run/test-table';

export function RunPage({ site }: { site: Site }): VNode {
  const address = useQuery();
  const { pageLink } = useLinks();
  const suite = address.get('suite') || undefined;
  const query = { recent: false, ...picked(address, [...BOT_KEYS, ...COMMIT_KEYS, ...TIME_KEYS]), ...useScope().asked };
  const loading = useApi(suite ? requestTo('GET /api/runs/:suite', { path: { suite }, query }) : undefined);
  const run = runToShow(loading.data ?? []);
  const latest = <a href={pageLink('/investigate', { suite })}>See the latest runs</a>;
  return (
    <Page title={suite ? `Run of ${suite}` : 'Run'}>
      {!suite ? (
        <Empty title="The address names no suite">{latest}.</Empty>
      ) : run ? (
        <OneRun
          key={JSON.stringify([suite, run.uuid, run.start_time, configurationOf(run)])}
          suite={suite}
          run={run}
          site={site}
        />
      ) : (
        <Loaded of={loading}>
          {() => <Empty title="No run matches">It may not have arrived yet, or was retracted. {latest}.</Empty>}
        </Loaded>
      )}
    </Page>
  );
}

function OneRun({ suite, run, site }: { suite: string; run: ListedRun; site: Site }): VNode {
  const { asked, branch, defaultBranch } = useScope();
  const { pageLink } = useLinks();
  const commitAt = useCommits([run.uuid]);
  const query = { ...asked, uuid: run.uuid, recent: false };
  const ofCommit = useApi(requestTo('GET /api/runs/:suite', { path: { suite }, query }));
  const siblings = (ofCommit.data ?? []).filter((other) => !isSameRun(run, other));
  const troubled = siblings.filter(needsAttention).length;
  const configuration = configurationOf(run);
  return (
    <>
      <RunVerdict suite={suite} run={run} mayTriage={site.may_triage}>
        <>
          {troubled > 0 && (
            <p class="headline amber">
              <a href="#other-runs">{counted(troubled, 'other run')} of this commit</a> failed or went wrong.
            </p>
          )}
          <Facts
            of={{
              Commit: <CommitLine commit={commitAt(run.uuid)} />,
              Branch: branch === defaultBranch ? branch : <a href={pageLink('/pull')}>{branchTitle(branch)}</a>,
              Configuration: configurationText(configuration),
              Job: run.job,
              Started: (
                <span class="row">
                  <Ago seconds={run.start_time} />
                  <RunLinks suite={suite} configuration={configuration} run={run} isOnItsPage />
                </span>
              ),
            }}
          />
        </>
      </RunVerdict>
      <TestTable suite={suite} run={run} />
      <ArchiveFiles suite={suite} run={run} />
      <SiblingRuns suite={suite} runs={siblings} />
    </>
  );
}
