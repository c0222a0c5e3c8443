import type { VNode } from 'preact';
import { requestTo } from '@libs/api/requests';
import type { Site } from '@libs/api/site';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { percent } from '@libs/support/wording';
import { COMMIT_KEYS, picked, type Place, useQuery } from '../data/address';
import { useLinks } from '../data/links';
import { useApi } from '../data/use-load';
import { Tick } from '../parts/controls';
import { RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { Configurations, DataTable } from '../parts/lists';
import { SuitesPage } from '../parts/page';
import { QuarantineForm, QuarantineNote } from '../parts/quarantine-form';
import { Day, Recent, RecentLegend } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';

export function FlakyPage({ site }: { site: Site }): VNode {
  const controls = (
    <>
      <RangeInputs />
      <Tick name="unexpected" label="Hide expected flakes" />
    </>
  );
  return (
    <SuitesPage
      isAboutTests
      unlisted={[...UNLISTED_COMMIT_KEYS, 'limit']}
      title="Flaky tests"
      lead="Tests that fail now and then with no change to blame. The score is how often in 100 runs a test flakes in its worst configuration. Recent runs weigh more, and a few failures in a row count as one flake."
      controls={controls}
    >
      {(suite, place) => <SuiteFlakes suite={suite} place={place} mayTriage={site.may_triage} />}
    </SuitesPage>
  );
}

function SuiteFlakes({ suite, place, mayTriage }: { suite: string; place: Place; mayTriage: boolean }): VNode {
  const { pageLink, testLink } = useLinks();
  const loading = useApi(
    requestTo('GET /api/flaky/:suite', {
      path: { suite },
      query: {
        limit: 500,
        ...place,
        ...picked(useQuery(), [...COMMIT_KEYS, 'unexpected', 'limit']),
      },
    }),
  );
  const quarantines = useApi(
    requestTo('GET /api/quarantine', { query: { project: place.project, suite, steadiness: false } }),
  );
  const quarantineOf = (project: string, test: string): VNode | undefined => {
    const quarantine = quarantines.data?.find((one) => one.project === project && one.test === test);
    return (
      quarantines.data && (
        <div class="row quiet">
          {quarantine && <QuarantineNote quarantine={quarantine} />}
          <QuarantineForm {...{ project, suite, test, quarantine, mayTriage }} onChange={quarantines.reload} />
        </div>
      )
    );
  };
  return (
    <Loaded of={loading}>
      {(tests) =>
        tests.length === 0 ? (
          <Empty title="No flaky tests">
            One that broke and was fixed is under <a href={pageLink('/regressions', { suite })}>regressions</a>.
          </Empty>
        ) : (
          <>
            <RecentLegend />
            <DataTable
              label={`Flaky tests of ${suite}`}
              headings={['Score', 'Test', 'Runs with a failure', 'Latest runs', 'Flaky since']}
              of={tests}
              first={50}
              keyOf={({ test }) => test}
            >
              {({ project, test, score, rate, runs, recent, configurations, since_uuid, expected }) => (
                <>
                  <td class="number">{score.toFixed(1)}</td>
                  <th scope="row" class="wide">
                    <a class="test" href={testLink(suite, test)}>
                      {test}
                    </a>{' '}
                    {expected && <span class="badge grey">Expected</span>}
                    <Configurations of={configurations} />
                    {quarantineOf(project, test)}
                  </th>
                  <td class="nowrap">
                    {percent(rate)} of {runs.toLocaleString('en')}
                  </td>
                  <td>
                    <Recent letters={recent} />
                  </td>
                  <td class="nowrap">
                    <Day seconds={secondsOfUuid(since_uuid)} />
                  </td>
                </>
              )}
            </DataTable>
          </>
        )
      }
    </Loaded>
  );
}
