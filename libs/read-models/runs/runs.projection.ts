import type { ReadModel } from '../read-model';
import { deleteRuns } from '../shared/runs/run-key';
import { runsByTime, runUploads } from './runs.tables';

export const runs: ReadModel = {
  name: 'runs',
  version: 2,
  tables: [runUploads, runsByTime],
  onRun({ keys, stream, uploadId, uploadPosition: position, span, commits }, { batch }) {
    const orders = commits.map(({ order }) => order);
    for (const key of keys) {
      batch.put(runUploads, {
        ...key,
        stream,
        uploadId,
        position,
        resultsStart: span.start,
        resultsEnd: span.end,
        orders,
      });
      batch.put(runsByTime, key);
    }
  },
  onWithdrawal: ({ keys }, { batch }) => deleteRuns(batch, [runUploads, runsByTime], keys),
};
