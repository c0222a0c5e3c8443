import type { Table } from '@libs/read-store/table';
import { HISTORY_KEY, RUN_KEY, type RunKey } from '../shared/runs/run-key';

/** Where a run's upload is in the log, and where `test_results` lies in its body. */
export interface UploadAddress {
  stream: string;
  uploadId: string;
  position: string;
  resultsStart: number;
  resultsEnd: number;
  /** Of its commits, which the sender may not have known. */
  orders: number[];
}

export const runUploads: Table<RunKey, UploadAddress> = {
  name: 'run_uploads',
  key: RUN_KEY,
  value: {
    stream: 'text',
    uploadId: 'text',
    position: 'text',
    resultsStart: 'integer',
    resultsEnd: 'integer',
    orders: 'json',
  },
};

/** The one index by time, shared by every table that is keyed by run. */
export const runsByTime: Table<RunKey> = {
  name: 'runs_by_time',
  key: { ...HISTORY_KEY, startTime: 'integer', uuid: 'integer', sdk: 'text' },
  value: {},
};
