import type { VNode } from 'preact';
import { requestTo } from '@libs/api/requests';
import { seriesName } from '@libs/domain/measurements/measurement';
import { counted } from '@libs/support/wording';
import { ChangeList } from '../chart/change-list';
import { SuiteDurations } from '../chart/suite-durations';
import { COMMIT_KEYS, isOn, picked, type Place, useQuery } from '../data/address';
import { api } from '../data/api';
import { useLinks } from '../data/links';
import { useLoad } from '../data/use-load';
import { Tick, Type } from '../parts/controls';
import { RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { Heading } from '../parts/heading';
import { Some } from '../parts/lists';
import { SuitesPage } from '../parts/page';
import { Empty, Loaded } from '../parts/states';

const MOST_CHANGES = 500;

export function PerformancePage(): VNode {
  const showsDurations = isOn(useQuery(), 'durations');
  const controls = (
    <>
      <RangeInputs />
      {!showsDurations && (
        <>
          <Type name="least" label="At least (%)" />
          <Type name="series" label="Series named" />
          <Tick name="all" label="Show closed changes and improvements" />
        </>
      )}
    </>
  );
  return (
    <SuitesPage
      unlisted={[...UNLISTED_COMMIT_KEYS, 'limit']}
      title={showsDurations ? 'Slow tests' : 'Benchmarks'}
      lead={`${showsDurations ? 'Tests that got slower' : 'Benchmarks that got worse'} and stayed so, with the commits that may be to blame.`}
      controls={controls}
    >
      {(suite, place) =>
        showsDurations ? (
          <SuiteDurations suite={suite} place={place} />
        ) : (
          <SuitePerformance suite={suite} place={place} />
        )
      }
    </SuitesPage>
  );
}

function SuitePerformance({ suite, place }: { suite: string; place: Place }): VNode {
  const query = useQuery();
  const { pageLink } = useLinks();
  const [path, showsAll] = [{ suite }, isOn(query, 'all')];
  const request = requestTo('GET /api/changes/:suite', {
    path,
    query: {
      limit: MOST_CHANGES,
      ...place,
      ...picked(query, [...COMMIT_KEYS, 'least', 'limit']),
      ...(!showsAll && { kind: 'regression', status: 'open' }),
    },
  });
  const loading = useLoad(request.path, (signal) =>
    Promise.all([api(requestTo('GET /api/series/:suite', { path }), signal), api(request, signal)]),
  );
  const part = (query.get('series') ?? '').toLowerCase();
  const isNamed = (series: { test: string; metric: string }): boolean =>
    seriesName(series).toLowerCase().includes(part);
  return (
    <Loaded of={loading}>
      {([allSeries, allChanges]) => {
        if (allSeries.length === 0) return <p class="quiet">This suite has no measurements.</p>;
        const [series, changes] = [allSeries.filter(isNamed), allChanges.filter(isNamed)];
        return (
          <>
            {allChanges.length >= Number(query.get('limit') ?? MOST_CHANGES) && (
              <p class="notice">
                Only the newest {counted(allChanges.length, 'change')} were read. A range of commits shows older ones.
              </p>
            )}
            {changes.length === 0 && (
              <Empty title={showsAll ? 'No change was found' : 'No open regression was found'}>
                A change shows once three commits have run at the new level.
              </Empty>
            )}
            <ChangeList suite={suite} changes={changes} />
            <Heading level={3}>{counted(series.length, 'chart')}</Heading>
            <Some of={series} first={20}>
              {(one) => (
                <a class="test" href={pageLink('/chart', { suite, ...one })}>
                  {seriesName(one)}
                </a>
              )}
            </Some>
          </>
        );
      }}
    </Loaded>
  );
}
