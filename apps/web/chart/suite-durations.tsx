import type { VNode } from 'preact';
import { requestTo } from '@libs/api/requests';
import { groupedBy } from '@libs/support/collections';
import { COMMIT_KEYS, picked, type Place, useQuery } from '../data/address';
import { useLinks } from '../data/links';
import { useApi } from '../data/use-load';
import { Heading } from '../parts/heading';
import { Some } from '../parts/lists';
import { millisecondsText } from '../parts/result-labels';
import { Loaded } from '../parts/states';
import { ChangeList } from './change-list';
import { durationChanges, durationChartOf, WHOLE_SUITE } from './duration-series';

/** The tests that became slower, and the slowest, each with a link to its chart. */
export function SuiteDurations({ suite, place }: { suite: string; place: Place }): VNode {
  const { pageLink } = useLinks();
  const query = { ...place, ...picked(useQuery(), [...COMMIT_KEYS, 'limit']) };
  const loading = useApi(requestTo('GET /api/durations/:suite', { path: { suite }, query }));
  return (
    <Loaded of={loading}>
      {(all) => {
        if (all.length === 0) return <p class="quiet">No test of this suite has a time.</p>;
        const times = all
          .flatMap(({ totals, slowest }) => [{ test: WHOLE_SUITE, time: totals.at(-1)!.value }, ...slowest])
          .sort((a, b) => b.time - a.time);
        const changes = all.flatMap(durationChanges).sort((a, b) => b.bad_uuid - a.bad_uuid);
        return (
          <>
            <ChangeList suite={suite} changes={changes} chartOf={durationChartOf} />
            <Heading level={3}>The slowest tests, each on its slowest configuration</Heading>
            <Some of={groupedBy(times, ({ test }) => test).map(([slowest]) => slowest!)} first={10}>
              {(one) => (
                <>
                  <a class="test" href={pageLink('/chart', { suite, ...durationChartOf(one) })}>
                    {one.test}
                  </a>{' '}
                  <span class="quiet">{millisecondsText(one.time)}</span>
                </>
              )}
            </Some>
          </>
        );
      }}
    </Loaded>
  );
}
