import type { ListedBuild } from '@libs/api/build-times';
import type { SuiteOverview } from '@libs/api/overview';
import { requestTo } from '@libs/api/requests';
import { configurationText } from '@libs/domain/configurations/configuration';
import type { Place } from './address';
import { api } from './api';
import { totalsOf } from './marks';
import { type Loading, useLoad } from './use-load';

export interface Overview extends SuiteOverview {
  /** Present if its newest commit has a timed build in place of tests. */
  timed?: ListedBuild;
  /** Its suite has benchmarks, and has never had a test. */
  measured?: boolean;
}

const hasNoTests = ({ builds }: SuiteOverview): boolean => totalsOf(builds.slice(-1)).tests === 0;

/** The API's overview shows a timed build or a benchmark as a run in which no test ran, so those are looked up. */
export function useOverview(
  place: (Place & { after_uuid?: number; before_uuid?: number }) | undefined,
  suites: string[] | undefined,
  limit: number,
): Loading<Overview[]> {
  const request = place && requestTo('GET /api/overview', { query: { ...place, suite: suites, limit } });
  return useLoad(request?.path, async (signal) => {
    const all = await api(request!, signal);
    const timed = new Map<string, ListedBuild[]>();
    const measured = new Set<string>();
    const query = { ...place, causes: false, limit: 1 };
    await Promise.all(
      [...new Set(all.filter(hasNoTests).map(({ suite }) => suite))].map(async (suite) => {
        timed.set(suite, await api(requestTo('GET /api/build-times/:suite', { path: { suite }, query }), signal));
        if (timed.get(suite)!.length === 0 && (await hasOnlyBenchmarks(suite, signal))) measured.add(suite);
      }),
    );
    return all.map((overview) =>
      hasNoTests(overview)
        ? {
            ...overview,
            timed: timed.get(overview.suite)!.find((build) => isNewestOf(build, overview)),
            measured: measured.has(overview.suite),
          }
        : overview,
    );
  });
}

/** A suite that has ever had a test is not one of those, so that a run which lost its tests is never taken for fine. */
async function hasOnlyBenchmarks(suite: string, signal: AbortSignal): Promise<boolean> {
  const series = await api(requestTo('GET /api/series/:suite', { path: { suite } }), signal);
  if (series.length === 0) return false;
  return (await api(requestTo('GET /api/search', { query: { suite, limit: 1 } }), signal)).length === 0;
}

function isNewestOf(build: ListedBuild, { project, configuration, builds }: SuiteOverview): boolean {
  const isSame =
    build.project === project && configurationText(build.configuration) === configurationText(configuration);
  return isSame && build.uuid >= builds.at(-1)!.uuid;
}
