import type { VNode } from 'preact';
import { requestTo } from '@libs/api/requests';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { percent } from '@libs/support/wording';
import { COMMIT_KEYS, picked, type Place, useQuery } from '../data/address';
import { useLinks } from '../data/links';
import { useApi } from '../data/use-load';
import { Tick } from '../parts/controls';
import { RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { Configurations, DataTable } from '../parts/lists';
import { SuitesPage } from '../parts/page';
import { Ago, Recent } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';

export function FlakyPage(): VNode {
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
      lead="The score is flakes in 100 runs of the test's worst configuration, with recent runs weighing more."
      controls={controls}
    >
      {(suite, place) => <SuiteFlakes suite={suite} place={place} />}
    </SuitesPage>
  );
}

function SuiteFlakes({ suite, place }: { suite: string; place: Place }): VNode {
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
  return (
    <Loaded of={loading}>
      {(tests) =>
        tests.length === 0 ? (
          <Empty title="No flaky tests">
            One that broke and was fixed is under <a href={pageLink('/regressions', { suite })}>regressions</a>.
          </Empty>
        ) : (
          <DataTable
            label={`Flaky tests of ${suite}`}
            headings={['Score', 'Test', 'Runs with a failure', 'Latest runs, newest first', 'Since']}
            of={tests}
            first={50}
          >
            {({ test, score, rate, runs, recent, configurations, since_uuid, expected }) => (
              <>
                <td class="number">{score.toFixed(1)}</td>
                <th scope="row" class="wide">
                  <a class="test" href={testLink(suite, test)}>
                    {test}
                  </a>{' '}
                  {expected && <span class="badge grey">Expected</span>}
                  <Configurations of={configurations} />
                </th>
                <td class="nowrap">
                  {percent(rate)} of {runs.toLocaleString('en')}
                </td>
                <td>
                  <Recent letters={recent} />
                </td>
                <td class="nowrap">
                  <Ago seconds={secondsOfUuid(since_uuid)} />
                </td>
              </>
            )}
          </DataTable>
        )
      }
    </Loaded>
  );
}
