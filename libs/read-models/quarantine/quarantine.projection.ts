import type { ReadModel } from '../read-model';
import { quarantines } from './quarantine.tables';

export const quarantine: ReadModel = {
  name: 'quarantine',
  version: 1,
  tables: [quarantines],
  onEvent({ type, data }, { batch }) {
    if (type === 'TestReleased')
      batch.delete(quarantines, { suite: data.suite, test: data.test, project: data.project });
    if (type !== 'TestQuarantined') return;
    const { project, suite, test, ...own } = data;
    batch.put(quarantines, { project, suite, test, quarantine: own });
  },
};
