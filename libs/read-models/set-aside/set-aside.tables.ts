import type { Configuration } from '@libs/domain/configurations/configuration';
import type { Table } from '@libs/read-store/table';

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
