import type { VNode } from 'preact';
import type { FoundOutage } from '@libs/read-models/outages/find-outages.query';
import type { Regression } from '@libs/read-models/regressions/find-regressions.query';
import { BOT_KEYS, href, picked, type QueryValues, useQuery } from '../data/address';
import { api, segment } from '../data/api';
import { useLinks } from '../data/links';
import { type Loading, useLoad } from '../data/use-load';
import { Heading } from '../parts/heading';
import { IncidentList } from '../parts/incident-list';
import { Empty, Loaded } from '../parts/states';

interface OpenProps {
  suites: readonly string[];
  place: QueryValues;
}

/** A list for each suite. */
function useOpen<Item>(route: string, { suites, place }: OpenProps): Loading<Item[][]> {
  const paths = suites.map((suite) => href(`/api/${route}/${segment(suite)}`, { ...place, status: 'open' }));
  return useLoad(paths.join(), (signal) => Promise.all(paths.map((path) => api<Item[]>(path, { signal }))));
}

/** There are seldom any, so it takes no room until there are. */
export function OpenOutages(props: OpenProps): VNode | null {
  const loading = useOpen<FoundOutage>('outages', props);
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
  const loading = useOpen<Regression>('regressions', props);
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
