import type { VNode } from 'preact';
import { type ApiRequest, requestTo } from '@libs/api/requests';
import { BOT_KEYS, picked, type Place, useQuery } from '../data/address';
import { api } from '../data/api';
import { useLinks } from '../data/links';
import { type Loading, useLoad } from '../data/use-load';
import { Heading } from '../parts/heading';
import { IncidentList } from '../parts/incident-list';
import { Empty, Loaded } from '../parts/states';

interface OpenProps {
  suites: readonly string[];
  place: Place;
}

interface OpenParts {
  path: { suite: string };
  query: Place & { status: 'open' };
}

/** A list for each suite. */
function useOpen<Item>(
  { suites, place }: OpenProps,
  requestOf: (parts: OpenParts) => ApiRequest<Item[]>,
): Loading<Item[][]> {
  const requests = suites.map((suite) => requestOf({ path: { suite }, query: { ...place, status: 'open' } }));
  return useLoad(requests.map(({ path }) => path).join(), (signal) =>
    Promise.all(requests.map((request) => api(request, signal))),
  );
}

/** There are seldom any, so it takes no room until there are. */
export function OpenOutages(props: OpenProps): VNode | null {
  const loading = useOpen(props, (parts) => requestTo('GET /api/outages/:suite', parts));
  if (loading.data ? loading.data.flat().length === 0 : !loading.error) return null;
  return (
    <section>
      <Heading level={2}>Open outages</Heading>
      <Loaded of={loading}>
        {(lists) => lists.map((list, at) => <IncidentList suite={props.suites[at]!} outages={list} first={4} />)}
      </Loaded>
    </section>
  );
}

export function OpenRegressions(props: OpenProps): VNode {
  const loading = useOpen(props, (parts) => requestTo('GET /api/regressions/:suite', parts));
  const data = loading.data?.map((list) => list.filter(({ silenced, outage }) => !silenced && !outage));
  const { pageLink } = useLinks();
  const filters = picked(useQuery(), BOT_KEYS);
  return (
    <section>
      <header class="row">
        <Heading level={2}>Open regressions</Heading>
        <a href={pageLink('/regressions', filters)}>All regressions</a>
      </header>
      <Loaded of={{ ...loading, data }}>
        {(lists) =>
          lists.flat().length === 0 ? (
            <Empty title="None">A failure shows here once it has lasted for a few runs.</Empty>
          ) : (
            lists.map((list, at) => <IncidentList suite={props.suites[at]!} regressions={list} first={4} />)
          )
        }
      </Loaded>
    </section>
  );
}
