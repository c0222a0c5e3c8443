import { withoutBlanks } from '@libs/domain/commits/commit-selector';
import type { Configuration } from '@libs/domain/configurations/configuration';
import {
  activeSince,
  type ConfigurationFilter,
  matchesConfiguration,
} from '@libs/domain/configurations/configuration-filter';
import { sortedDistinct } from '@libs/domain/text-order';
import { readAll } from '@libs/read-store/read-store';
import type { ReadView } from '../read-view';
import { configurations } from './catalogue.tables';

export interface CataloguedConfiguration {
  id: string;
  configuration: Configuration;
  /** In name order. */
  suites: string[];
}

/** The configurations that have run on a branch partition and match the filter. A recent run of any suite counts. */
export async function findConfigurations(
  { tables, now }: ReadView,
  branch: string,
  filter: ConfigurationFilter,
  table: typeof configurations = configurations,
): Promise<CataloguedConfiguration[]> {
  const since = activeSince(filter, now);
  return (await readAll(tables, table, { where: { branch } }))
    .filter((row) => matchesConfiguration(filter, row.configuration) && row.suites.some(([, last]) => last >= since))
    .map((row) => ({
      id: row.configurationId,
      configuration: row.configuration,
      suites: row.suites.map(([name]) => name),
    }));
}

/** The suites asked for, or else all that the configurations have run. */
export function suitesToSearch(selected: readonly CataloguedConfiguration[], asked?: readonly string[]): string[] {
  return withoutBlanks(asked) ?? sortedDistinct(selected.flatMap(({ suites }) => suites));
}
