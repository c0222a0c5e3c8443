import { compareText } from '@libs/domain/text-order';
import type { Batch } from '@libs/read-store/batch';
import type { ProjectedRun, ReadModel } from '../read-model';
import type { RunKey } from '../runs/run-key';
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
    for (const key of run.keys) await noteActivity(run, key, batch);
    addNewNames(run, batch);
  },
};

/** The time only ever rises, so neither a late run nor a second delivery can set it back. */
async function noteActivity({ configuration }: ProjectedRun, run: RunKey, batch: Batch): Promise<void> {
  const key = { branch: run.branch, configurationId: run.configurationId };
  const lastRuns = new Map((await batch.get(configurations, key))?.suites);
  lastRuns.set(run.suite, Math.max(run.startTime, lastRuns.get(run.suite) ?? 0));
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
