import { totalsOf } from '@libs/analysis/build-times/build-totals';
import { compress } from '@libs/domain/uploads/body-codec';
import type { ReadModel } from '../read-model';
import { deleteRuns } from '../shared/runs/run-key';
import { buildProfiles, timedBuilds } from './build-times.tables';

const TABLES = [timedBuilds, buildProfiles];

/** Profiles as they were sent. Causes are worked out from them when asked for. */
export const buildTimes: ReadModel = {
  name: 'build-times',
  version: 1,
  tables: TABLES,

  onRun({ keys, uploadId, buildProfile, mayReplace }, { batch }) {
    if (!buildProfile) return mayReplace ? deleteRuns(batch, TABLES, keys) : undefined;
    const packed = compress(Buffer.from(JSON.stringify(buildProfile)));
    for (const key of keys) {
      batch.put(buildProfiles, { ...key, packed });
      batch.put(timedBuilds, { ...key, uploadId, totals: totalsOf(buildProfile) });
    }
  },

  onWithdrawal: ({ keys }, { batch }) => deleteRuns(batch, TABLES, keys),
};
