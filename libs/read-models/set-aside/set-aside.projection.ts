import type { Batch } from '@libs/read-store/batch';
import type { ReadModel, RunInLog } from '../read-model';
import { setAsideEvents } from './set-aside-events';
import { setAsideUploads } from './set-aside.tables';

export function noteSetAside(run: RunInLog, cause: string, batch: Batch): void {
  const { uploadId: id, stream, position, suite } = run;
  for (const { branch, repositorySet, uuid, startTime, sdk } of run.keys) {
    const configuration = { ...run.configuration, ...(sdk && { sdk }) };
    const upload = { id, suite, branch, configuration, uuid, start_time: startTime, cause };
    batch.put(setAsideUploads, { stream, partition: branch, position, repositorySet, upload });
  }
}

export const setAside: ReadModel = {
  name: 'set-aside',
  version: 1,
  tables: [setAsideUploads, setAsideEvents],
  onRun({ stream, keys, mayReplace }, { batch }) {
    if (mayReplace) for (const { branch } of keys) batch.delete(setAsideUploads, { stream, partition: branch });
  },
  onWithdrawal({ stream, keys }, { batch }) {
    for (const { branch } of keys) batch.delete(setAsideUploads, { stream, partition: branch });
  },
};
