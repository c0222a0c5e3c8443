import type { Configuration } from '@libs/domain/configurations/configuration';
import type { Batch } from '@libs/read-store/batch';
import type { Table } from '@libs/read-store/table';
import type { ReadModel, RunInLog } from '../read-model';
import { setAsideEvents } from './set-aside-events';

export interface SetAsideUpload {
  id: string;
  suite: string;
  branch: string;
  configuration: Configuration;
  uuid: number;
  start_time: number;
  cause: string;
}

/** A row goes once its run has been taken in after all, or replaced. */
export const setAsideUploads: Table<
  { stream: string; partition: string },
  { position: string; repositorySet: string; upload: SetAsideUpload }
> = {
  name: 'set_aside',
  key: { stream: 'text', partition: 'text' },
  value: { position: 'text', repositorySet: 'text', upload: 'json' },
};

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
