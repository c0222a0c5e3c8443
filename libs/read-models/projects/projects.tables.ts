import type { TestedBranch } from '@libs/domain/projects/default-branch';
import type { Table } from '@libs/read-store/table';
import type { HistoryKey } from '../shared/runs/run-key';

export interface TestedRepositories {
  repositories: string[];
  firstRun: number;
  /** Of the branches that have runs, the likeliest to be the default. */
  tested: TestedBranch;
}

export const repositorySets: Table<{ suite: string; repositorySet: string }, TestedRepositories> = {
  name: 'repository_sets',
  key: { suite: 'text', repositorySet: 'text' },
  value: { repositories: 'json', firstRun: 'integer', tested: 'json' },
  isWrittenFirst: true,
};

/** What a set's row is made of, so that it can be made again when a history loses its last run. */
export const testedHistories: Table<HistoryKey, { firstRun: number }> = {
  name: 'tested_histories',
  key: { suite: 'text', repositorySet: 'text', branch: 'text', configurationId: 'text' },
  value: { firstRun: 'integer' },
};

export const namedDefaultBranches: Table<{ repository: string; by: string }, { branch: string }> = {
  name: 'default_branches',
  key: { repository: 'text', by: 'text' },
  value: { branch: 'text' },
};
