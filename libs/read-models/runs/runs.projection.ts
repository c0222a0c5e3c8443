import type { ReadModel } from '../read-model';
import { runsByTime, runUploads } from './runs.tables';

export const runs: ReadModel = {
  name: 'runs',
  version: 1,
  tables: [runUploads, runsByTime],
  onRun({ keys, stream, uploadId, span }, { batch }) {
    for (const key of keys) {
      batch.put(runUploads, { ...key, stream, uploadId, resultsStart: span.start, resultsEnd: span.end });
      batch.put(runsByTime, key);
    }
  },
};
