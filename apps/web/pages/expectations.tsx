import type { VNode } from 'preact';
import { requestTo } from '@libs/api/requests';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { COMMIT_KEYS, picked, type Place, useQuery } from '../data/address';
import { useLinks } from '../data/links';
import { useApi } from '../data/use-load';
import { Type } from '../parts/controls';
import { RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { Configurations, DataTable } from '../parts/lists';
import { SuitesPage } from '../parts/page';
import { Day } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';

const LISTS = [
  ['failing', 'Failing, and not marked so', 'Fix these, or mark them as failing.'],
  ['passing', 'Marked as failing, but passing', 'Remove their expectations, so that a new failure shows.'],
] as const;

export function ExpectationsPage(): VNode {
  return (
    <SuitesPage
      isAboutTests
      unlisted={[...UNLISTED_COMMIT_KEYS, 'limit']}
      title="Stale expectations"
      lead="Tests that keep doing something other than what is expected of them."
      controls={
        <>
          <Type name="runs" label="Runs in a row" placeholder="10" />
          <RangeInputs />
        </>
      }
    >
      {(suite, place) => <SuiteExpectations suite={suite} place={place} />}
    </SuitesPage>
  );
}

function SuiteExpectations({ suite, place }: { suite: string; place: Place }): VNode {
  const { testLink } = useLinks();
  const loading = useApi(
    requestTo('GET /api/expectations/:suite', {
      path: { suite },
      query: { ...place, ...picked(useQuery(), [...COMMIT_KEYS, 'runs', 'limit']) },
    }),
  );
  return (
    <Loaded of={loading}>
      {(lists) =>
        lists.failing.length + lists.passing.length === 0 ? (
          <Empty title="No stale expectations">Fewer runs in a row would show younger ones.</Empty>
        ) : (
          LISTS.filter(([now]) => lists[now].length > 0).map(([now, title, advice]) => (
            <>
              <header class="row">
                <h3>
                  {title} ({lists[now].length.toLocaleString('en')})
                </h3>
                <span class="quiet">{advice}</span>
              </header>
              <DataTable
                label={`${title}, in ${suite}`}
                headings={['Test', 'Runs in a row', 'Since']}
                of={lists[now]}
                first={15}
              >
                {({ test, runs, configurations, since_uuid }) => (
                  <>
                    <th scope="row" class="wide">
                      <a class="test" href={testLink(suite, test)}>
                        {test}
                      </a>
                      <Configurations of={configurations} />
                    </th>
                    <td class="number">{runs.toLocaleString('en')}</td>
                    <td class="nowrap">
                      <Day seconds={secondsOfUuid(since_uuid)} />
                    </td>
                  </>
                )}
              </DataTable>
            </>
          ))
        )
      }
    </Loaded>
  );
}
