import type { FoundOutage, Regression } from '@libs/api/analysis';
import type { ConfigurationBuilds } from '@libs/api/builds';
import type { PerformanceChange } from '@libs/api/measurements';
import type { ListedQuarantine } from '@libs/api/quarantine';
import { type ApiRequest, requestTo } from '@libs/api/requests';
import { sortedDistinct } from '@libs/support/text-order';
import type { Place } from '../data/address';
import { api } from '../data/api';
import { isRed } from '../data/marks';
import { type Loading, type LoadOptions, useApi, useLoad } from '../data/use-load';
import type { Standing } from './standing';

/** For what takes many commits to change. */
const SELDOM: LoadOptions = { leastRestMs: 5 * 60_000 };

type BySuite<Item> = Loading<Map<string, Item[]>>;

/** Each loads by itself, so that a slow one holds up no other. */
export interface Concerns {
  outages: BySuite<FoundOutage>;
  regressions: BySuite<Regression>;
  redBuilds: BySuite<ConfigurationBuilds>;
  changes: BySuite<PerformanceChange>;
  quarantines: Loading<ListedQuarantine[]>;
}

export function useConcerns(standings: readonly Standing[], place: Place): Concerns {
  const tested = standings.filter(({ timed, measured }) => !timed && !measured);
  const red = standings.filter(({ totals }) => isRed(totals.mark));
  const open = { ...place, status: 'open' } as const;
  return {
    outages: useBySuite(tested, (path) => requestTo('GET /api/outages/:suite', { path, query: open })),
    regressions: useBySuite(tested, (path) => requestTo('GET /api/regressions/:suite', { path, query: open })),
    redBuilds: useBySuite(red, (path) =>
      requestTo('GET /api/builds/:suite', { path, query: { ...place, failures: true, limit: 1 } }),
    ),
    changes: useBySuite(
      standings,
      (path) => requestTo('GET /api/changes/:suite', { path, query: { ...open, kind: 'regression' } }),
      SELDOM,
    ),
    quarantines: useApi(requestTo('GET /api/quarantine', { query: { project: place.project, expired: true } }), SELDOM),
  };
}

function useBySuite<Item>(
  standings: readonly Standing[],
  requestOf: (path: { suite: string }) => ApiRequest<Item[]>,
  options?: LoadOptions,
): BySuite<Item> {
  const suites = sortedDistinct(standings.map(({ suite }) => suite));
  const requests = suites.map((suite) => requestOf({ suite }));
  return useLoad(
    requests.map(({ path }) => path).join(),
    async (signal) => {
      const lists = await Promise.all(requests.map((request) => api(request, signal)));
      return new Map(suites.map((suite, at) => [suite, lists[at]!]));
    },
    options,
  );
}
