import type { VNode } from 'preact';
import type { ListedQuarantine } from '@libs/api/quarantine';
import { requestTo } from '@libs/api/requests';
import type { Site } from '@libs/api/site';
import { counted } from '@libs/support/wording';
import { picked, useQuery } from '../data/address';
import { isWebAddress, useLinks } from '../data/links';
import { useScope } from '../data/scope';
import { useApi } from '../data/use-load';
import { OtherFilters } from '../parts/filters';
import { DataTable } from '../parts/lists';
import { Page } from '../parts/page';
import { ProjectChoice } from '../parts/project-choice';
import { QuarantineForm } from '../parts/quarantine-form';
import { Day } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';

/** What needs a decision comes first. */
const rankOf = ({ expired, steady }: ListedQuarantine): number => (expired ? 0 : steady ? 1 : 2);

export function QuarantinePage({ site }: { site: Site }): VNode {
  const query = useQuery();
  const { chosen, projects } = useScope();
  const { pageLink, testLink } = useLinks();
  const loading = useApi(
    requestTo('GET /api/quarantine', {
      query: { project: chosen.project, ...picked(query, ['suite']), expired: true },
    }),
  );
  return (
    <Page
      title="Quarantine"
      lead="These tests still run and are recorded, but their failures fail no gate until their quarantine ends."
    >
      {projects.length > 1 && (
        <div class="filters">
          <ProjectChoice />
        </div>
      )}
      <OtherFilters names={query.has('suite') ? ['suite'] : []} />
      <Loaded of={loading}>
        {(listed) =>
          listed.length === 0 ? (
            <Empty title="No test is in quarantine">
              Put one there from the list of <a href={pageLink('/flaky')}>flaky tests</a>, or with{' '}
              <code>resultsdb quarantine add</code>.
            </Empty>
          ) : (
            <DataTable
              label="Tests in quarantine"
              keyOf={({ suite, test }) => `${suite} ${test}`}
              headings={['Test', 'Reason', 'End', 'Steadiness on the default branch']}
              of={listed.toSorted((a, b) => rankOf(a) - rankOf(b) || a.until - b.until)}
            >
              {(one) => {
                const { project, suite, test, reason, bug, until, expired } = one;
                const form = { project, suite, test, mayTriage: site.may_triage, onChange: loading.reload };
                return (
                  <>
                    <th scope="row">
                      <a class="test" href={testLink(suite, test)}>
                        {test}
                      </a>{' '}
                      <span class="quiet">in {suite}</span>
                      <div class="row">
                        <QuarantineForm {...form} quarantine={one} />
                        {expired && <QuarantineForm {...form} />}
                      </div>
                    </th>
                    <td>
                      <bdi class="message">{reason}</bdi>{' '}
                      {bug && isWebAddress(bug) && (
                        <a href={bug} rel="noreferrer">
                          Bug
                        </a>
                      )}
                    </td>
                    <td class="nowrap">
                      <Day seconds={until} /> {expired && <span class="badge amber">Expired</span>}
                    </td>
                    <td>
                      <Steadiness of={one} />
                    </td>
                  </>
                );
              }}
            </DataTable>
          )
        }
      </Loaded>
    </Page>
  );
}

function Steadiness({ of: { passes, passes_needed, steady } }: { of: ListedQuarantine }): VNode {
  if (passes === undefined) return <span class="quiet">It does not run there, so nothing shows that it is steady</span>;
  if (passes === 0) return <>Its latest run had a failure</>;
  return (
    <>
      {steady && <span class="badge green">Ready for release</span>} Passed {counted(passes, 'time')} in a row
      {!steady && <span class="quiet">, of the {passes_needed} needed</span>}
    </>
  );
}
