import { compareText } from '@libs/domain/text-order';
import type { Batch } from '@libs/read-store/batch';
import type { ProjectedRun, ReadModel, RunInLog } from '../read-model';
import type { RunKey } from '../runs/run-key';
import { runsByTime } from '../runs/runs.tables';
import {
  configurations,
  NAMES_PER_PAGE,
  type SuiteActivity,
  testCounts,
  testNamePages,
  testsByName,
} from './catalogue.tables';

export const catalogue: ReadModel = {
  name: 'catalogue',
  version: 1,
  tables: [configurations, testsByName, testNamePages, testCounts],
  async onRun(run, { batch }) {
    // The time only ever rises here, so neither a late run nor a second delivery can set it back.
    for (const key of run.keys) await changeLastRun(batch, run, key, (known) => Math.max(key.startTime, known ?? 0));
    addNewNames(run, batch);
  },
  // Names stay, since other runs' blocks depend on their numbers.
  async onWithdrawal(run, { batch }) {
    for (const key of run.keys) {
      const { suite, branch, configurationId } = key;
      const left = await batch.rowsWithLast(runsByTime, { suite, branch, configurationId });
      const lastRun = left.length > 0 ? Math.max(...left.map(({ startTime }) => startTime)) : undefined;
      await changeLastRun(batch, run, key, () => lastRun);
    }
  },
};

/** A suite without a last run is left out. A configuration without suites is never selected. */
async function changeLastRun(
  batch: Batch,
  { configuration }: RunInLog,
  { suite, branch, configurationId }: RunKey,
  change: (known: number | undefined) => number | undefined,
): Promise<void> {
  const key = { branch, configurationId };
  const lastRuns = new Map((await batch.get(configurations, key))?.suites);
  const lastRun = change(lastRuns.get(suite));
  if (lastRun === undefined) lastRuns.delete(suite);
  else lastRuns.set(suite, lastRun);
  const suites: SuiteActivity[] = [...lastRuns].sort(([a], [b]) => compareText(a, b));
  batch.put(configurations, { ...key, configuration, suites });
}

function addNewNames({ suite, position, tests: { names, firstNew } }: ProjectedRun, batch: Batch): void {
  if (names.size === firstNew) return;
  for (let page = Math.floor(firstNew / NAMES_PER_PAGE); page * NAMES_PER_PAGE < names.size; page++) {
    const onPage: string[] = [];
    for (let number = page * NAMES_PER_PAGE; number < names.size && onPage.length < NAMES_PER_PAGE; number++) {
      const name = names.nameOf(number);
      onPage.push(name);
      if (number >= firstNew) batch.put(testsByName, { suite, name, number });
    }
    batch.put(testNamePages, { suite, page, names: onPage });
  }
  batch.put(testCounts, { suite, position, count: names.size });
}
