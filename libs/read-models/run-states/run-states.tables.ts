import type { CountedRun } from '@libs/analysis/builds';
import type { Fields, Table } from '@libs/read-store/table';
import { HISTORY_KEY, type HistoryKey, RUN_KEY, type RunKey } from '../shared/runs/run-key';

/** The states of a whole run, under the position of its event. They are never changed or removed. */
export const baselines: Table<HistoryKey & { position: string }, { packed: Uint8Array }> = {
  name: 'state_baselines',
  key: { ...HISTORY_KEY, position: 'text' },
  value: { packed: 'bytes' },
  isWrittenFirst: true,
};

export type Counts = Required<Omit<CountedRun, keyof RunKey>>;
const COUNTS: Fields<Counts> = {
  tests: 'integer',
  unlisted: 'integer',
  failures: 'integer',
  message: 'text',
  attempt: 'text',
  job: 'text',
  files: 'bytes',
};

export type StateRun = RunKey & Counts & { baseline: string; difference: Uint8Array };

export const runStates: Table<RunKey, Omit<StateRun, keyof RunKey>> = {
  name: 'run_states',
  key: RUN_KEY,
  value: { baseline: 'text', difference: 'bytes', ...COUNTS },
};

/** The runs off `main` in which something failed, across all branches by time, so that one can tell of another's flakes. */
export const branchFailures: Table<RunKey, Counts & { failedTests: number[] }> = {
  name: 'branch_failures',
  key: {
    suite: 'text',
    repositorySet: 'text',
    startTime: 'integer',
    branch: 'text',
    configurationId: 'text',
    uuid: 'integer',
    sdk: 'text',
  },
  value: { failedTests: 'json', ...COUNTS },
};
