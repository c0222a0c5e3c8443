import { useMemo } from 'preact/hooks';
import { type Configuration, CONFIGURATION_FIELDS } from '@libs/domain/configurations/configuration';
import {
  activeSince,
  type ConfigurationFilter,
  matchesConfiguration,
} from '@libs/domain/configurations/configuration-filter';
import { sortedDistinct } from '@libs/support/text-order';
import { BOT_KEYS, isOn, picked, type Place, useQuery } from './address';
import { type Overview, useOverview } from './overview';
import { type Scope, useScope } from './scope';
import type { Loading } from './use-load';

/** What has run in the scope's project and branch. */
export interface Catalogue {
  suites: string[];
  configurations: Configuration[];
  /** The address's filters. If none that they match has run lately, age does not matter. */
  place: Place;
  /** The suites that the address asks for, or else all that the filters match. */
  chosen: string[];
  /** The suites that have timed builds and no tests. */
  onlyBuilt: string[];
}

export function useCatalogue(): Loading<Catalogue> {
  const query = useQuery();
  const { asked, suites } = useScope();
  const loading = useOverview({ ...asked, recent: false }, suites, 1);
  const data = useMemo(() => loading.data && catalogueOf(loading.data, query, asked), [loading.data, query]);
  return { ...loading, data };
}

function catalogueOf(overviews: readonly Overview[], query: URLSearchParams, line: Scope['asked']): Catalogue {
  const filter: ConfigurationFilter = {
    ...picked(query, CONFIGURATION_FIELDS),
    is_simulator: query.has('is_simulator') ? [isOn(query, 'is_simulator')] : undefined,
  };
  const asked = query.getAll('suite').filter(Boolean);
  const matching = overviews.filter(
    ({ suite, configuration }) =>
      (asked.length === 0 || asked.includes(suite)) && matchesConfiguration(filter, configuration),
  );
  const since = activeSince({}, Date.now() / 1000);
  const hasRecent = matching.some(({ results }) => results[0]!.start_time >= since);
  const suites = sortedDistinct(overviews.map(({ suite }) => suite));
  return {
    suites,
    onlyBuilt: suites.filter((name) => overviews.every(({ suite, timed }) => suite !== name || timed)),
    configurations: overviews.map(({ configuration }) => configuration),
    place: { recent: hasRecent ? undefined : false, ...picked(query, BOT_KEYS), ...line },
    chosen: asked.length > 0 ? [...new Set(asked)] : sortedDistinct(matching.map(({ suite }) => suite)),
  };
}
