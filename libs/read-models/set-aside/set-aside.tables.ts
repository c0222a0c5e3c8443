import type { SetAsideUpload } from '@libs/api/set-aside';
import type { Table } from '@libs/read-store/table';

/** A row goes once its run has been taken in after all, or replaced. */
export const setAsideUploads: Table<
  { stream: string; partition: string },
  { position: string; repositorySet: string; upload: SetAsideUpload }
> = {
  name: 'set_aside',
  key: { stream: 'text', partition: 'text' },
  value: { position: 'text', repositorySet: 'text', upload: 'json' },
};
