import type { Direction } from '@libs/domain/measurements/measurement';
import type { Table } from '@libs/read-store/table';
import { HISTORY_KEY, RUN_KEY, RUN_PLACE, type RunKey } from '../shared/runs/run-key';

export type SeriesName = [test: string, metric: string];

/** A suite's series are numbered in the order of the log. Each page has those from `first` on that one event brought. */
export const seriesPages: Table<{ suite: string; first: number }, { position: string; names: SeriesName[] }> = {
  name: 'series_pages',
  key: { suite: 'text', first: 'integer' },
  value: { position: 'text', names: 'json' },
  isWrittenFirst: true,
};

export const seriesByName: Table<{ suite: string; test: string; metric: string }, { number: number }> = {
  name: 'series_by_name',
  key: { suite: 'text', test: 'text', metric: 'text' },
  value: { number: 'integer' },
};

export interface MeasurementBlock {
  units: [unit: string, better: Direction][];
  packed: Uint8Array;
}

/** The block comes before the run in the key, so that one series is one range. */
export const measurementBlocks: Table<RunKey & { block: number }, MeasurementBlock> = {
  name: 'measurement_blocks',
  key: { ...HISTORY_KEY, block: 'integer', ...RUN_PLACE },
  value: { units: 'json', packed: 'bytes' },
  isWrittenFirst: true,
};

export type MeasuredRun = RunKey & { uploadId: string; blocks: number[] };

/** The runs that have measurements. */
export const measuredRuns: Table<RunKey, Omit<MeasuredRun, keyof RunKey>> = {
  name: 'measured_runs',
  key: RUN_KEY,
  value: { uploadId: 'text', blocks: 'json' },
};

export interface Acceptance {
  suite: string;
  repository: string;
  branch: string;
  uuid: number;
  /** These two are "" for all. */
  test: string;
  metric: string;
}

export const acceptedChanges: Table<Acceptance, { reason: string }> = {
  name: 'accepted_changes',
  key: { suite: 'text', repository: 'text', branch: 'text', uuid: 'integer', test: 'text', metric: 'text' },
  value: { reason: 'text' },
};
