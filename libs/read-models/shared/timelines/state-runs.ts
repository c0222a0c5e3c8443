import type { StateReader } from '@libs/analysis/builds';
import type { TableReader } from '@libs/read-store/read-store';
import { groupedBy } from '@libs/support/collections';
import { baselines, runStates, type StateRun } from '../../run-states/run-states.tables';
import { type CataloguedConfiguration, historiesOf } from '../runs/configurations';
import { isSelected } from '../runs/read-histories';
import { historyOf } from '../runs/run-key';
import type { RunSelection } from '../runs/run-selection';
import { scanHistories } from '../runs/scan-histories';
import { forEachStretchOfRun } from './state-format';

/** Bounds a suite whose every commit comes in very many shards. */
const MOST_RUNS = 20_000;

/** A configuration's selected runs on the newest `commits` commits, or on the oldest, in commit order. */
export async function readStateRuns(
  tables: TableReader,
  selection: RunSelection,
  suite: string,
  configuration: CataloguedConfiguration,
  commits: number,
  end: 'newest' | 'oldest' = 'newest',
): Promise<StateRun[]> {
  const rows: StateRun[] = [];
  if (commits <= 0 || selection.uuids.min > selection.uuids.max) return rows;
  const range = { ...selection.uuids, descending: end === 'newest', expectedRows: Math.min(commits + 1, MOST_RUNS) };
  let left = commits;
  scan: for await (const page of scanHistories(tables, runStates, historiesOf(suite, configuration), range)) {
    for (const row of page) {
      if (!isSelected(row, selection)) continue;
      if (row.uuid !== rows.at(-1)?.uuid && (left-- === 0 || rows.length >= MOST_RUNS)) break scan;
      rows.push(row);
    }
  }
  return end === 'newest' ? rows.reverse() : rows;
}

/** By the position that runs name them by. */
export type Baselines = ReadonlyMap<string, Uint8Array>;

export async function readBaselines(tables: TableReader, runs: readonly StateRun[]): Promise<Baselines> {
  const keys = groupedBy(runs, ({ baseline }) => baseline).map(([run]) => ({
    ...historyOf(run!),
    position: run!.baseline,
  }));
  return new Map((await tables.getMany(baselines, keys)).map((row) => [row!.position, row!.packed]));
}

export function stateReaderOf(known: Baselines): StateReader<StateRun> {
  return ({ baseline, difference }, visit) => forEachStretchOfRun(known.get(baseline)!, difference, visit);
}
