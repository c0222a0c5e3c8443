import { withoutBlanks } from '@libs/domain/commits/commit-selector';
import type { Configuration } from '@libs/domain/configurations/configuration';
import {
  activeSince,
  type ConfigurationFilter,
  matchesConfiguration,
} from '@libs/domain/configurations/configuration-filter';
import { readAll } from '@libs/read-store/read-store';
import { groupedBy } from '@libs/support/collections';
import { sortedDistinct } from '@libs/support/text-order';
import { configurations } from '../../catalogue/catalogue.tables';
import type { ReadView } from '../../read-view';
import type { HistoryKey } from './run-key';

export interface CataloguedConfiguration {
  id: string;
  configuration: Configuration;
  /** In name order. */
  suites: string[];
  /** Of all those suites: one for each set of repositories that it has tested. */
  histories: HistoryKey[];
}

/** The configurations that have run on a branch partition and match the filter. A recent run of any suite counts. */
export async function findConfigurations(
  { tables, now, project }: ReadView,
  branch: string,
  filter: ConfigurationFilter,
  table: typeof configurations = configurations,
): Promise<CataloguedConfiguration[]> {
  const since = activeSince(filter, now);
  const rows = (await readAll(tables, table, { where: { branch } })).filter(
    (row) =>
      matchesConfiguration(filter, row.configuration) && (project?.repositorySets.includes(row.repositorySet) ?? true),
  );
  return groupedBy(rows, ({ configurationId }) => configurationId)
    .filter((own) => own.some(({ suites }) => suites.some(([, last]) => last >= since)))
    .map((own) => {
      const histories = own.flatMap(({ configurationId, repositorySet, suites }) =>
        suites.map(([suite]) => ({ suite, branch, configurationId, repositorySet })),
      );
      const { configurationId: id, configuration } = own[0]!;
      return { id, configuration, suites: sortedDistinct(histories.map(({ suite }) => suite)), histories };
    });
}

export function historiesOf(suite: string, { histories }: CataloguedConfiguration): HistoryKey[] {
  return histories.filter((history) => history.suite === suite);
}

/** The suites asked for, or else all that the configurations have run. */
export function suitesToSearch(selected: readonly CataloguedConfiguration[], asked?: readonly string[]): string[] {
  return withoutBlanks(asked) ?? sortedDistinct(selected.flatMap(({ suites }) => suites));
}
