import { testName } from '@libs/domain/results/result-set';
import { compress } from '@libs/domain/uploads/body-codec';
import { digestOfBytes } from '@libs/support/digest';
import { sortedDistinct } from '@libs/support/text-order';
import type { ReadModel } from '../read-model';
import { deleteRuns } from '../shared/runs/run-key';
import { testsMarkedSkipped } from '../shared/tests/marked-skipped';
import { runSkips, skipLists } from './skips.tables';

const NAMES_PER_PAGE = 1000;

/** Skipped tests are kept by name and not by number, so that upstream's lists do not gain tests that never ran. */
export const skips: ReadModel = {
  name: 'skips',
  version: 1,
  tables: [runSkips, skipLists],

  async onRun({ keys, skipped, results, mayReplace }, { batch, classifier }) {
    const marked = testsMarkedSkipped(results, classifier).map((test) => testName(results, test));
    const names = sortedDistinct([...skipped, ...marked].map((name) => name.toWellFormed()));
    if (names.length === 0) return mayReplace ? deleteRuns(batch, [runSkips], keys) : undefined;
    const list = digestOfBytes(Buffer.from(JSON.stringify(names)));
    for (let page = 0; page * NAMES_PER_PAGE < names.length; page++) {
      if (await batch.get(skipLists, { list, page })) continue;
      const some = names.slice(page * NAMES_PER_PAGE, (page + 1) * NAMES_PER_PAGE);
      batch.put(skipLists, { list, page, packed: compress(Buffer.from(JSON.stringify(some))) });
    }
    for (const key of keys) batch.put(runSkips, { ...key, list });
  },

  onWithdrawal: ({ keys }, { batch }) => deleteRuns(batch, [runSkips], keys),
};
