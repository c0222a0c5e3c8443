import type { ReadModel } from '../read-model';
import { historyOf } from '../shared/runs/run-key';
import { PAGE_SIZE, pageWithRun } from '../shared/tests/first-run-format';
import { firstRunPages } from './first-runs.tables';

/**
 * The earliest commit on which each history has had each test, so that a search for its results can stop there.
 * A uuid is only ever lowered: it stays a true bound when a run is replaced, retracted or delivered again.
 */
export const firstRuns: ReadModel = {
  name: 'first-runs',
  version: 1,
  tables: [firstRunPages],

  async onRun({ keys, tests }, { batch }) {
    const pages = slotsByPage(tests.numbers);
    for (const run of keys) {
      for (const [page, present] of pages) {
        const key = { ...historyOf(run), page };
        const packed = pageWithRun((await batch.get(firstRunPages, key))?.packed, present, run.uuid);
        if (packed) batch.put(firstRunPages, { ...key, packed });
      }
    }
  },
};

function slotsByPage(numbers: Uint32Array): [page: number, present: Uint8Array][] {
  const pages: Uint8Array[] = [];
  for (let test = 0; test < numbers.length; test++) {
    const number = numbers[test]!;
    (pages[Math.floor(number / PAGE_SIZE)] ??= new Uint8Array(PAGE_SIZE))[number % PAGE_SIZE] = 1;
  }
  return [...pages.entries()].filter(([, present]) => present);
}
