import type { ReadModel } from '../read-model';
import { toldRenames } from './renames.tables';

/** The renames that people have told of. The analysis finds the plain ones by itself. */
export const renames: ReadModel = {
  name: 'renames',
  version: 1,
  tables: [toldRenames],
  onEvent(event, { batch }) {
    if (event.type !== 'TestRenamed') return;
    const { suite, from, to } = event.data;
    if (from === undefined) batch.delete(toldRenames, { suite, to });
    else batch.put(toldRenames, { suite, to, from });
  },
};
