import { setImmediate as nextTurn } from 'node:timers/promises';
import { median } from '@libs/analysis/measurements/statistics';
import type { Direction } from '@libs/domain/measurements/measurement';
import { type Scale, scaleOf } from '@libs/domain/measurements/units';
import type { TableReader } from '@libs/read-store/read-store';
import { forEachSeries } from './block-format';
import { type MeasuredRun, measurementBlocks } from '../../measurements/measurements.tables';

/** Few, since a run may have thousands of iterations, and other requests wait for each lot. */
const COMMITS_AT_ONCE = 25;

export interface Unit extends Scale {
  name: string;
  better: Direction;
}

/** `value` is in the plainest unit of its kind, and `unit` is that of the commit's last run. */
export type ValueVisitor = (series: number, commit: number, value: number, unit: Unit) => void;

/**
 * Gives each series one value for each commit, in order: the median of its runs' medians. `commits` has the runs of each,
 * and the visitor gets an index into it.
 */
export async function forEachCommitValue(
  tables: TableReader,
  commits: readonly (readonly MeasuredRun[])[],
  visit: ValueVisitor,
): Promise<void> {
  const known = new Map<string, Unit>();
  const unitOf = ([name, better]: [string, Direction]): Unit =>
    known.get(better + name) ?? known.set(better + name, { ...scaleOf(name), name, better }).get(better + name)!;
  for (const block of new Set(commits.flat().flatMap(({ blocks }) => blocks))) {
    for (let first = 0; first < commits.length; first += COMMITS_AT_ONCE) {
      const some = commits
        .slice(first, first + COMMITS_AT_ONCE)
        .map((runs) => runs.filter(({ blocks }) => blocks.includes(block)));
      const rows = await tables.getMany(
        measurementBlocks,
        some.flat().map((run) => ({ ...run, block })),
      );
      some.forEach((runs, at) => {
        const repeats = new Map<number, { unit: Unit; medians: number[] }>();
        for (const row of rows.splice(0, runs.length).filter((one) => one !== undefined)) {
          const units = row.units.map(unitOf);
          forEachSeries(row, (series, values, stored) => {
            const unit = units[row.units.indexOf(stored)]!;
            const value = median(values) * unit.factor;
            if (runs.length === 1) return visit(series, first + at, value, unit);
            const earlier = repeats.get(series);
            repeats.set(series, {
              unit,
              medians: earlier?.unit.base === unit.base ? [...earlier.medians, value] : [value],
            });
          });
        }
        for (const [series, { unit, medians }] of repeats) visit(series, first + at, median(medians), unit);
      });
      await nextTurn();
    }
  }
}
