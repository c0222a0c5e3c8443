import { runPartitions } from '@libs/domain/uploads/run';
import type { Batch } from '@libs/read-store/batch';
import type { ProjectedRun, ReadModel } from '../read-model';
import { runsByTime } from '../runs/runs.tables';
import { changeLastRun, noteRun } from '../shared/runs/last-runs';
import { historyOf, runKeysOf } from '../shared/runs/run-key';
import { configurations, NAMES_PER_PAGE, testCounts, testNamePages, testsByName } from './catalogue.tables';

export const catalogue: ReadModel = {
  name: 'catalogue',
  version: 3,
  tables: [configurations, testsByName, testNamePages, testCounts],
  async onRun(run, { batch }) {
    for (const key of run.keys) await noteRun(batch, configurations, run.configuration, key);
    addNewNames(run, batch);
  },
  async onEvent(event, { batch }) {
    if (event.type !== 'ArchiveReceived') return;
    const { sdk, ...configuration } = event.data.configuration;
    for (const key of runKeysOf(event.data, runPartitions(event.data))) {
      await noteRun(batch, configurations, configuration, key);
    }
  },

  // Names stay, since other runs' blocks depend on their numbers.
  async onWithdrawal(run, { batch }) {
    for (const key of run.keys) {
      const left = await batch.rowsWithLast(runsByTime, historyOf(key));
      const lastRun = left.length > 0 ? Math.max(...left.map(({ startTime }) => startTime)) : undefined;
      await changeLastRun(batch, configurations, run.configuration, key, () => lastRun);
    }
  },
};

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
