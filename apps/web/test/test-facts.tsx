import type { VNode } from 'preact';
import { requestTo } from '@libs/api/requests';
import { durationChartOf } from '../chart/duration-series';
import { useLinks } from '../data/links';
import { useScope } from '../data/scope';
import { useApi } from '../data/use-load';
import { Facts } from '../parts/lists';
import { QuarantineForm, QuarantineNote } from '../parts/quarantine-form';
import { millisecondsText } from '../parts/result-labels';
import { Loaded } from '../parts/states';
import type { TestStanding } from './test-standing';

interface TestProps {
  suite: string;
  test: string;
  mayTriage: boolean;
}

export function TestFacts({ standings, ...props }: TestProps & { standings: readonly TestStanding[] }): VNode {
  const { suite, test } = props;
  const { pageLink } = useLinks();
  const query = { project: useScope().chosen.project, test };
  const owners = useApi(requestTo('GET /api/owners/:suite', { path: { suite }, query }), { isFixed: true }).data?.[0];
  const times = standings.flatMap(({ milliseconds }) => milliseconds ?? []);
  const range = new Set([Math.min(...times), Math.max(...times)].map(millisecondsText));
  return (
    <Facts
      of={{
        Duration: times.length > 0 && (
          <>
            Usually {[...range].join(' to ')}.{' '}
            <a href={pageLink('/chart', { suite, ...durationChartOf({ test }) })}>Chart</a>
          </>
        ),
        Owners: owners && (owners.owners.join(', ') || <span class="quiet">None known from a CODEOWNERS file</span>),
        Quarantine: <TestQuarantine {...props} />,
      }}
    />
  );
}

function TestQuarantine({ suite, test, mayTriage }: TestProps): VNode {
  const query = { project: useScope().chosen.project, suite, test };
  const loading = useApi(requestTo('GET /api/quarantine', { query }));
  return (
    <Loaded of={loading}>
      {([own]) => (
        <div class="row">
          {own ? <QuarantineNote quarantine={own} /> : <span class="quiet">Not in quarantine</span>}
          {own?.steady && <span class="badge green">Steady enough to release</span>}
          <QuarantineForm
            suite={suite}
            test={test}
            project={own?.project}
            quarantine={own}
            mayTriage={mayTriage}
            onChange={loading.reload}
          />
        </div>
      )}
    </Loaded>
  );
}
