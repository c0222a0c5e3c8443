import type { Configuration } from '@libs/domain/configurations/configuration';
import type { Batch } from '@libs/read-store/batch';
import { compareText } from '@libs/support/text-order';
import { configurations, type SuiteActivity } from '../../catalogue/catalogue.tables';
import type { HistoryKey } from './run-key';

type ConfigurationTable = typeof configurations;

/** The time only ever rises here, so neither a late run nor a second delivery can set it back. */
export function noteRun(
  batch: Batch,
  table: ConfigurationTable,
  configuration: Configuration,
  key: HistoryKey & { startTime: number },
): Promise<void> {
  return changeLastRun(batch, table, configuration, key, (known) => Math.max(key.startTime, known ?? 0));
}

/** A suite without a last run is left out. A configuration without suites is never selected. */
export async function changeLastRun(
  batch: Batch,
  table: ConfigurationTable,
  configuration: Configuration,
  { suite, branch, configurationId, repositorySet }: HistoryKey,
  change: (known: number | undefined) => number | undefined,
): Promise<void> {
  const key = { branch, configurationId, repositorySet };
  const lastRuns = new Map((await batch.get(table, key))?.suites);
  const lastRun = change(lastRuns.get(suite));
  if (lastRun === undefined) lastRuns.delete(suite);
  else lastRuns.set(suite, lastRun);
  const suites: SuiteActivity[] = [...lastRuns].sort(([a], [b]) => compareText(a, b));
  batch.put(table, { ...key, configuration, suites });
}
