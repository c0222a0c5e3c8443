import type { Table } from '@libs/read-store/table';

export const toldRenames: Table<{ suite: string; to: string }, { from: string }> = {
  name: 'renames',
  key: { suite: 'text', to: 'text' },
  value: { from: 'text' },
};
