import type { BuildTotals } from '@libs/analysis/build-times/build-totals';
import type { Table } from '@libs/read-store/table';
import { RUN_KEY, type RunKey } from '../shared/runs/run-key';

export type TimedBuild = RunKey & { uploadId: string; totals: BuildTotals };

/** Apart from the profiles, so that a list need not read those. */
export const timedBuilds: Table<RunKey, Omit<TimedBuild, keyof RunKey>> = {
  name: 'timed_builds',
  key: RUN_KEY,
  value: { uploadId: 'text', totals: 'json' },
};

/** Brotli of a profile's JSON. */
export const buildProfiles: Table<RunKey, { packed: Uint8Array }> = {
  name: 'build_profiles',
  key: RUN_KEY,
  value: { packed: 'bytes' },
  isWrittenFirst: true,
};
