import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type uPlot from 'uplot';
import type { PerformanceChange, Series } from '@libs/api/measurements';
import { requestTo } from '@libs/api/requests';
import { seriesName } from '@libs/domain/measurements/measurement';
import { ChangeList } from '../chart/change-list';
import { Chart } from '../chart/chart';
import { chartsOf } from '../chart/chart-data';
import { COMMIT_KEYS, picked, type Place, useQuery } from '../data/address';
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
      unlisted={[...UNLISTED_COMMIT_KEYS, 'limit']}
      title={seriesName({ test, metric })}
      lead="The line is the median, the band 80% of the iterations, and a stripe a change. Drag to zoom, or with Shift to pan."
      controls={<RangeInputs />}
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

function Charts({
  Library,
  suite,
  series,
  changes,
}: {
  Library: typeof uPlot;
  suite: string;
  series: Series[];
  changes: PerformanceChange[];
}): VNode {
  const charts = useMemo(() => chartsOf(series), [series]);
  if (charts.length === 0) return <NoRuns />;
  return (
    <>
      {charts.map((data) => (
        <Chart key={data.unit} Library={Library} data={data} changes={changes} />
      ))}
      <ChangeList suite={suite} changes={changes} />
    </>
  );
}
