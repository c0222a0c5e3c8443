import type { RunGroup } from '@libs/api/shared/shapes';
import { type Configuration, configurationText } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { compareText } from '@libs/support/text-order';
import type { MarkName } from '../data/marks';

export interface TimelineRun {
  uuid: number;
  start_time: number;
  sdk?: string;
}

/** The runs of one configuration on one commit: shards and re-runs, or the build that they come to. */
export interface Dot<Run> {
  runs: Run[];
  mark: MarkName;
  /** In place of the mark's own sign. */
  text?: string;
  milliseconds?: number;
  /** How many runs it stands for, if `runs` has only their build. */
  count?: number;
}

export interface GridRow<Run> {
  configuration: Configuration;
  dots: Map<number, Dot<Run>>;
  longest: number;
}

export interface Grid<Run = TimelineRun> {
  /** A column for each commit that some row has tested, oldest first. */
  uuids: number[];
  rows: GridRow<Run>[];
}

export interface Cell {
  row: number;
  column: number;
}

/** A configuration's sdks share its row. */
export function gridOf<Run extends TimelineRun>(
  groups: readonly RunGroup<Run>[],
  describe: (runs: Run[], configuration: Configuration) => Omit<Dot<Run>, 'runs'>,
): Grid<Run> {
  const histories = groups.map(({ configuration: { sdk, ...configuration }, results }) => ({
    configuration,
    results: sdk ? results.map((run) => ({ ...run, sdk })) : results,
  }));
  const rows = groupedBy(histories, ({ configuration }) => JSON.stringify(configuration)).map((own): GridRow<Run> => {
    const dots = groupedBy(
      own.flatMap(({ results }) => results),
      ({ uuid }) => uuid,
    ).map((runs) => Object.assign(describe(runs, own[0]!.configuration), { runs }));
    return {
      configuration: own[0]!.configuration,
      dots: new Map(dots.map((dot) => [dot.runs[0]!.uuid, dot])),
      longest: dots.reduce((most, { milliseconds = 0 }) => Math.max(most, milliseconds), 0),
    };
  });
  const uuids = new Set<number>();
  for (const { dots } of rows) for (const uuid of dots.keys()) uuids.add(uuid);
  return { uuids: [...uuids].sort((a, b) => a - b), rows: rows.sort((a, b) => byConfiguration(a, b)) };
}

export const byConfiguration = (a: { configuration: Configuration }, b: { configuration: Configuration }): number =>
  compareText(configurationText(a.configuration), configurationText(b.configuration));

export const dotAt = <Run>({ rows, uuids }: Grid<Run>, { row, column }: Cell): Dot<Run> | undefined =>
  rows[row]?.dots.get(uuids[column]!);

/** The nearest cell that has a dot, looking along the row first in the direction given, and then in the other. */
export function nearestDot(grid: Grid, { row, column }: Cell, direction: 1 | -1): Cell {
  const start = Math.max(0, Math.min(grid.uuids.length - 1, column));
  const within = Math.max(0, Math.min(grid.rows.length - 1, row));
  for (const step of [direction, -direction]) {
    for (let at = start; at >= 0 && at < grid.uuids.length; at += step)
      if (dotAt(grid, { row: within, column: at })) return { row: within, column: at };
  }
  return { row: within, column: start };
}

export function cornersOf(a: Cell, b: Cell): [first: Cell, last: Cell] {
  return [Math.min, Math.max].map((choose) => ({ row: choose(a.row, b.row), column: choose(a.column, b.column) })) as [
    Cell,
    Cell,
  ];
}
