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
}

const hasNoTests = ({ builds }: SuiteOverview): boolean => totalsOf(builds.slice(-1)).tests === 0;

/** The API's overview shows a timed build as a run in which no test ran, so those are looked up. */
export function useOverview(
  place: Place | undefined,
  suites: string[] | undefined,
  limit: number,
): Loading<Overview[]> {
  const request = place && requestTo('GET /api/overview', { query: { ...place, suite: suites, limit } });
  return useLoad(request?.path, async (signal) => {
    const all = await api(request!, signal);
    const timed = new Map<string, ListedBuild[]>();
    const query = { ...place, causes: false, limit: 1 };
    await Promise.all(
      [...new Set(all.filter(hasNoTests).map(({ suite }) => suite))].map(async (suite) =>
        timed.set(suite, await api(requestTo('GET /api/build-times/:suite', { path: { suite }, query }), signal)),
      ),
    );
    return all.map((overview) =>
      hasNoTests(overview)
        ? { ...overview, timed: timed.get(overview.suite)!.find((build) => isNewestOf(build, overview)) }
        : overview,
    );
  });
}

function isNewestOf(build: ListedBuild, { project, configuration, builds }: SuiteOverview): boolean {
  const isSame =
    build.project === project && configurationText(build.configuration) === configurationText(configuration);
  return isSame && build.uuid >= builds.at(-1)!.uuid;
}
