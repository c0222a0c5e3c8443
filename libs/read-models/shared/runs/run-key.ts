import { sdkKey } from '@libs/domain/configurations/configuration';
import { configurationId } from '@libs/domain/configurations/configuration-id';
import { repositoriesOf, repositorySetId } from '@libs/domain/projects/project';
import { type Run, runUuid } from '@libs/domain/uploads/run';
import type { Batch } from '@libs/read-store/batch';
import type { Fields, Table } from '@libs/read-store/table';

/** One history: the runs of a suite, on a branch partition, in a configuration, on one set of repositories. */
export interface HistoryKey {
  suite: string;
  branch: string;
  configurationId: string;
  repositorySet: string;
}

/** A run's place in its history. */
export interface RunPlace {
  uuid: number;
  startTime: number;
  sdk: string;
}

export type RunKey = HistoryKey & RunPlace;

export const HISTORY_KEY: Fields<HistoryKey> = {
  suite: 'text',
  branch: 'text',
  configurationId: 'text',
  repositorySet: 'text',
};
export const RUN_PLACE: Fields<RunPlace> = { uuid: 'integer', startTime: 'integer', sdk: 'text' };
export const RUN_KEY: Fields<RunKey> = { ...HISTORY_KEY, ...RUN_PLACE };

export function runKeysOf(run: Run, partitions: readonly string[]): RunKey[] {
  return partitions.map((branch) => ({
    suite: run.suite,
    branch,
    configurationId: configurationId(run.configuration),
    repositorySet: repositorySetId(repositoriesOf(run.commits)),
    uuid: runUuid(run),
    startTime: run.timestamp,
    sdk: sdkKey(run.configuration.sdk),
  }));
}

export function historyOf({ suite, branch, configurationId, repositorySet }: HistoryKey): HistoryKey {
  return { suite, branch, configurationId, repositorySet };
}

export function deleteRuns(batch: Batch, tables: readonly Table<RunKey>[], keys: readonly RunKey[]): void {
  for (const table of tables) for (const key of keys) batch.delete(table, key);
}
