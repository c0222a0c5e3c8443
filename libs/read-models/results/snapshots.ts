import type { Snapshot } from '@libs/analysis/comparison';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { matchesSdk } from '@libs/domain/configurations/configuration-filter';
import { readAll, readWhere, type TableReader } from '@libs/read-store/read-store';
import { testCounts } from '../catalogue/catalogue.tables';
import type { CataloguedConfiguration } from '../catalogue/configurations';
import type { RunKey } from '../runs/run-key';
import type { RunSelection } from '../runs/run-selection';
import { runUploads } from '../runs/runs.tables';
import { BLOCK_SIZE, forEachSlot } from './block-format';
import { resultBlocks } from './results.projection';

/** The runs of one configuration on one commit, oldest first: shards, or reruns. */
export interface TestedCommit {
  configuration: Configuration;
  uuid: number;
  runs: RunKey[];
}

/** The newest commit within the selection that a configuration has tested. */
export async function latestTested(
  tables: TableReader,
  suite: string,
  { branch, uuids, filter }: RunSelection,
  { id, configuration }: CataloguedConfiguration,
): Promise<TestedCommit | undefined> {
  const where = { suite, branch, configurationId: id };
  const [newest] = await readWhere(tables, runUploads, { where, ...uuids, descending: true }, 1, ({ sdk }) =>
    matchesSdk(filter, sdk),
  );
  if (!newest) return undefined;
  const runs = await readAll(tables, runUploads, { where: { ...where, uuid: newest.uuid } });
  return { configuration, uuid: newest.uuid, runs: runs.filter(({ sdk }) => matchesSdk(filter, sdk)) };
}

export async function testCountOf(tables: TableReader, suite: string): Promise<number> {
  return (await readAll(tables, testCounts, { where: { suite }, descending: true, limit: 1 }))[0]?.count ?? 0;
}

/** Where several runs have a test, the latest counts. */
export async function snapshotOf(tables: TableReader, { runs }: TestedCommit, testCount: number): Promise<Snapshot> {
  const snapshot = { actual: new Uint32Array(testCount), times: new Float64Array(testCount).fill(NaN) };
  for (const run of runs) {
    const keys = Array.from({ length: Math.ceil(testCount / BLOCK_SIZE) }, (_, block) => ({ ...run, block }));
    for (const row of await tables.getMany(resultBlocks, keys)) {
      if (!row) continue;
      forEachSlot(row.packed, (slot, actual, _expected, time) => {
        snapshot.actual[row.block * BLOCK_SIZE + slot] = actual;
        snapshot.times[row.block * BLOCK_SIZE + slot] = time ?? NaN;
      });
    }
  }
  return snapshot;
}
