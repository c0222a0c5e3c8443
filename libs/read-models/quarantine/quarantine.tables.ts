import type { Quarantine, QuarantinedTest } from '@libs/domain/quarantine';
import type { Table } from '@libs/read-store/table';

/** One that has run out stays, until a person releases or prolongs it. */
export const quarantines: Table<QuarantinedTest, { quarantine: Quarantine }> = {
  name: 'quarantines',
  key: { suite: 'text', test: 'text', project: 'text' },
  value: { quarantine: 'json' },
};
