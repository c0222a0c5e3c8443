import type { Build } from '@libs/analysis/builds';
import type { Snapshot } from '@libs/analysis/comparison';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { TableReader } from '@libs/read-store/read-store';
import type { StateRun } from '../run-states/run-states.tables';
import { BLOCK_SIZE, forEachSlot } from '../shared/blocks/block-format';
import { latestBuildsOf } from '../shared/builds/latest-builds';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import type { SuiteScope } from '../shared/timelines/read-timelines';
import { resultBlocks } from './results.tables';

/** The build of one configuration on one commit. */
export interface TestedCommit {
  configuration: Configuration;
  uuid: number;
  build: Build<StateRun>;
}

/** The newest commit within the selection that a configuration has tested. */
export async function latestTested(scope: SuiteScope, one: CataloguedConfiguration): Promise<TestedCommit | undefined> {
  const [found] = await latestBuildsOf({ ...scope, selection: { ...scope.selection, configurations: [one] } }, 1);
  const build = found?.builds[0];
  return build && { configuration: one.configuration, uuid: build.uuid, build };
}

export async function snapshotOf(
  tables: TableReader,
  { build }: Pick<TestedCommit, 'build'>,
  testCount: number,
): Promise<Snapshot> {
  const snapshot = { actual: new Uint32Array(testCount), times: new Float64Array(testCount).fill(NaN) };
  const { states, failing } = build.result();
  for (const run of build.countingRuns) {
    const keys = Array.from({ length: Math.ceil(testCount / BLOCK_SIZE) }, (_, block) => ({ ...run, block }));
    for (const row of await tables.getMany(resultBlocks, keys)) {
      if (!row) continue;
      forEachSlot(row.packed, (slot, actual, _expected, time) => {
        const test = row.block * BLOCK_SIZE + slot;
        if (!states[test] || (failing.get(test) ?? run) !== run) return;
        snapshot.actual[test] = actual;
        snapshot.times[test] = time ?? NaN;
      });
    }
  }
  return snapshot;
}
