import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type uPlot from 'uplot';
import type { PerformanceChange, Series } from '@libs/api/measurements';
import { requestTo } from '@libs/api/requests';
import { seriesName } from '@libs/domain/measurements/measurement';
import { ChangeList, type ChartOf } from '../chart/change-list';
import { Chart } from '../chart/chart';
import { chartsOf } from '../chart/chart-data';
import { DURATION, durationChanges, durationChartOf, durationSeries, WHOLE_SUITE } from '../chart/duration-series';
import { COMMIT_KEYS, isOn, picked, type Place, useQuery } from '../data/address';
import { api } from '../data/api';
import { useLinks } from '../data/links';
import { useLoad } from '../data/use-load';
import { RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { Page, SuitesPage } from '../parts/page';
import { Empty, Loaded, NoRuns } from '../parts/states';

const MOST_RUNS = 10_000;
const MOST_CHANGES = 500;

export function ChartPage(): VNode {
  const query = useQuery();
  const { pageLink } = useLinks();
  const [test, metric] = [query.get('test'), query.get('metric')];
  const frame = { unlisted: [...UNLISTED_COMMIT_KEYS, 'limit'], controls: <RangeInputs /> };
  if (isOn(query, 'durations'))
    return (
      <SuitesPage
        {...frame}
        title={seriesName({ test: test ?? WHOLE_SUITE, ...DURATION })}
        lead="Each configuration's newest 100 commits, with a stripe for each lasting rise. Drag to zoom, or with Shift to pan."
      >
        {(suite, place) => <DurationCharts suite={suite} test={test ?? undefined} place={place} />}
      </SuitesPage>
    );
  if (test === null || metric === null)
    return (
      <Page title="Chart">
        <Empty title="The address names no test and metric">
          <a href={pageLink('/performance')}>Choose a series</a>.
        </Empty>
      </Page>
    );
  return (
    <SuitesPage
      {...frame}
      title={seriesName({ test, metric })}
      lead="The line is the median, the band 80% of the iterations, and a stripe a change. Drag to zoom, or with Shift to pan."
    >
      {(suite, place) => <SuiteCharts suite={suite} test={test} metric={metric} place={place} />}
    </SuitesPage>
  );
}

function SuiteCharts({
  suite,
  test,
  metric,
  place,
}: Record<'suite' | 'test' | 'metric', string> & { place: Place }): VNode {
  const [path, address] = [{ suite }, useQuery()];
  const query = { ...place, ...picked(address, COMMIT_KEYS), test, metric };
  const request = requestTo('GET /api/measurements/:suite', {
    path,
    query: { limit: MOST_RUNS, ...query, ...picked(address, ['limit']) },
  });
  const loading = useLoad(request.path, (signal) =>
    Promise.all([
      // Only this page pays for the library.
      import('uplot'),
      api(request, signal),
      api(requestTo('GET /api/changes/:suite', { path, query: { ...query, limit: MOST_CHANGES } }), signal),
    ]),
  );
  return (
    <Loaded of={loading}>
      {([library, series, changes]) => (
        <Charts Library={library.default} suite={suite} series={series} changes={changes} />
      )}
    </Loaded>
  );
}

function DurationCharts({ suite, test, place }: { suite: string; test?: string; place: Place }): VNode {
  const query = { ...place, ...picked(useQuery(), COMMIT_KEYS), test };
  const request = requestTo('GET /api/durations/:suite', { path: { suite }, query });
  const loading = useLoad(request.path, async (signal) => {
    const [library, all] = await Promise.all([import('uplot'), api(request, signal)]);
    const name = test ?? WHOLE_SUITE;
    return {
      Library: library.default,
      series: all.map((one) => durationSeries(one, name)),
      changes: all.flatMap(durationChanges).filter((change) => change.test === name),
    };
  });
  return <Loaded of={loading}>{(loaded) => <Charts {...loaded} suite={suite} chartOf={durationChartOf} />}</Loaded>;
}

function Charts({
  Library,
  suite,
  series,
  changes,
  chartOf,
}: {
  Library: typeof uPlot;
  suite: string;
  series: Series[];
  changes: PerformanceChange[];
  chartOf?: ChartOf;
}): VNode {
  const charts = useMemo(() => chartsOf(series), [series]);
  if (charts.length === 0) return <NoRuns />;
  return (
    <>
      {charts.map((data) => (
        <Chart key={data.unit} Library={Library} data={data} changes={changes} />
      ))}
      <ChangeList suite={suite} changes={changes} chartOf={chartOf} />
    </>
  );
}
