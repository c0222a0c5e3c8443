import type { SuiteResult } from '@libs/api/results';
import type { Stats } from '@libs/api/shared/shapes';
import { countOutcomes, NO_TOTALS, type Totals } from '@libs/domain/classification/classify';
import { subSuiteFilter } from '@libs/domain/results/sub-suites';
import { readAll } from '@libs/read-store/read-store';
import type { JsonObject } from '@libs/support/json/values';
import { testsByName } from '../catalogue/catalogue.tables';
import type { ReadView } from '../read-view';
import { resultBlocks } from '../results/results.tables';
import { BLOCK_SIZE, forEachSlot } from '../shared/blocks/block-format';
import type { RunKey } from '../shared/runs/run-key';
import type { RunSelection } from '../shared/runs/run-selection';
import { type StreamedGroups, streamHistories } from '../shared/runs/stream-histories';
import { runSummaries } from './summaries.tables';

/** Bounds the blocks that are in memory at once. */
const RUNS_AT_ONCE = 200;

/**
 * The totals of the tests of a sub-suite, counted from the runs' blocks: stored totals for every
 * folder would outweigh the results. A run without any such test is left out.
 */
export async function* subSuiteResults(
  view: ReadView,
  selection: RunSelection,
  suite: string,
  subSuite: string,
): StreamedGroups<SuiteResult> {
  const slotsByBlock = new Map<number, Uint8Array>();
  const isWanted = subSuiteFilter(suite, subSuite);
  for (const { name, number } of await readAll(view.tables, testsByName, { where: { suite }, startsWith: subSuite })) {
    if (!isWanted(name)) continue;
    const block = Math.floor(number / BLOCK_SIZE);
    if (!slotsByBlock.has(block)) slotsByBlock.set(block, new Uint8Array(BLOCK_SIZE));
    slotsByBlock.get(block)![number % BLOCK_SIZE] = 1;
  }

  async function* recount(
    pages: AsyncIterable<(RunKey & { details: JsonObject; stats: Stats })[]>,
  ): AsyncIterable<SuiteResult[]> {
    for await (const page of pages) {
      for (let start = 0; start < page.length; start += RUNS_AT_ONCE) {
        const runs = page.slice(start, start + RUNS_AT_ONCE);
        const totals = await totalsOf(view, runs, slotsByBlock);
        yield runs.flatMap(({ uuid, startTime, details, stats: { start_time, end_time } }, at) =>
          totals[at]!.tests_run
            ? { uuid, start_time: startTime, details, stats: { start_time, end_time, ...totals[at]! } }
            : [],
        );
      }
    }
  }
  for await (const { configuration, pages } of streamHistories(view.tables, selection, suite, {
    table: runSummaries,
    pick: (row) => row,
  })) {
    yield { configuration, pages: recount(pages) };
  }
}

async function totalsOf(
  { tables, classifier }: ReadView,
  runs: readonly RunKey[],
  slotsByBlock: ReadonlyMap<number, Uint8Array>,
): Promise<Totals[]> {
  const totals = runs.map((): Totals => ({ ...NO_TOTALS }));
  const [actual, unexpected] = [new Uint32Array(BLOCK_SIZE), new Uint32Array(BLOCK_SIZE)];
  for (const [block, isWanted] of slotsByBlock) {
    const rows = await tables.getMany(
      resultBlocks,
      runs.map((run) => ({ ...run, block })),
    );
    rows.forEach((row, at) => {
      if (!row) return;
      let count = 0;
      forEachSlot(row.packed, (slot, outcomes, expected) => {
        if (!isWanted[slot]) return;
        actual[count] = outcomes;
        unexpected[count++] = outcomes & classifier.failures && outcomes & ~classifier.excusedBy(expected);
      });
      const counts = countOutcomes(
        { actual: actual.subarray(0, count), unexpected: unexpected.subarray(0, count) },
        classifier,
      );
      for (const name of Object.keys(counts) as (keyof Totals)[]) totals[at]![name] += counts[name];
    });
  }
  return totals;
}
