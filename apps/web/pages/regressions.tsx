import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FoundOutage, Regression } from '@libs/api/analysis';
import { requestTo } from '@libs/api/requests';
import { COMMIT_KEYS, picked, type Place, useQuery } from '../data/address';
import { api } from '../data/api';
import { useLinks } from '../data/links';
import { useLoad } from '../data/use-load';
import { Choose } from '../parts/controls';
import { RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { IncidentList, incidentsOf } from '../parts/incident-list';
import { SuitesPage } from '../parts/page';
import { STATUSES } from '../parts/regression-card';
import { Empty, Loaded } from '../parts/states';

/** An outage's status for each of the filter's. None is ever removed. */
const OUTAGE_STATUSES = new Map<string, FoundOutage['status']>([
  ['open', 'open'],
  ['fixed', 'closed'],
]);

export function RegressionsPage(): VNode {
  const controls = (
    <>
      <Choose
        name="status"
        label="Status"
        options={Object.entries(STATUSES).map(([status, { title }]) => [status, title])}
      />
      <RangeInputs />
    </>
  );
  return (
    <SuitesPage
      unlisted={[...UNLISTED_COMMIT_KEYS, 'test', 'limit']}
      title="Regressions"
      lead="Tests that got worse and stayed so, and outages, with the commits that may be to blame."
      controls={controls}
    >
      {(suite, place) => <SuiteRegressions suite={suite} place={place} />}
    </SuitesPage>
  );
}

function SuiteRegressions({ suite, place }: { suite: string; place: Place }): VNode {
  const query = useQuery();
  const { pageLink } = useLinks();
  const path = { suite };
  const filters = { limit: 500, ...place, ...picked(query, [...COMMIT_KEYS, 'limit']) };
  const request = requestTo('GET /api/regressions/:suite', {
    path,
    query: { ...filters, ...picked(query, ['status', 'test']) },
  });
  const status = OUTAGE_STATUSES.get(query.get('status') ?? '');
  // Outages do not name their tests.
  const wantsOutages = !query.has('test') && (status !== undefined || !query.has('status'));
  const loading = useLoad(request.path, (signal) =>
    Promise.all([
      api(request, signal),
      wantsOutages ? api(requestTo('GET /api/outages/:suite', { path, query: { ...filters, status } }), signal) : [],
    ]),
  );
  return (
    <Loaded of={loading}>
      {([regressions, outages]) =>
        regressions.length + outages.length === 0 ? (
          <Empty title="No regressions">
            A failure shows here once it has lasted for a few runs. For the very latest,{' '}
            <a href={pageLink('/investigate', { suite })}>investigate</a>.
          </Empty>
        ) : (
          <ByStatus suite={suite} outages={outages} regressions={regressions} />
        )
      }
    </Loaded>
  );
}

/** Unless a status is chosen, what is over stays folded away below what is open. */
function ByStatus({
  suite,
  regressions,
  outages,
}: {
  suite: string;
  regressions: Regression[];
  outages: FoundOutage[];
}): VNode {
  const isChosen = useQuery().has('status');
  const [showsClosed, setShowsClosed] = useState(false);
  const those = (isOpen: boolean): { regressions: Regression[]; outages: FoundOutage[] } => ({
    regressions: regressions.filter(({ status }) => (status === 'open') === isOpen),
    outages: outages.filter(({ status }) => (status === 'open') === isOpen),
  });
  if (isChosen) return <IncidentList suite={suite} regressions={regressions} outages={outages} first={20} />;
  const [open, closed] = [those(true), those(false)];
  const [openCount, closedCount] = [open, closed].map((some) => incidentsOf(some.regressions, some.outages).length);
  return (
    <>
      {openCount === 0 && <p class="quiet">None is open.</p>}
      <IncidentList suite={suite} {...open} first={20} />
      {closedCount! > 0 && (
        <details onToggle={(event) => setShowsClosed(event.currentTarget.open)}>
          <summary>{closedCount} fixed or closed</summary>
          {showsClosed && <IncidentList suite={suite} {...closed} first={20} />}
        </details>
      )}
    </>
  );
}
