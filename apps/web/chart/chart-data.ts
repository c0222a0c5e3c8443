import { median, quantile, sorted } from '@libs/analysis/measurements/statistics';
import type { Series } from '@libs/api/measurements';
import { configurationText } from '@libs/domain/configurations/configuration';
import type { Direction } from '@libs/domain/measurements/measurement';
import { factorBetween } from '@libs/domain/measurements/units';
import { groupedBy } from '@libs/support/collections';

/** The band holds this share of a commit's iterations, so that one stray iteration does not flatten the chart. */
const SPREAD = 0.8;

/** One for each commit of the chart. Undefined where the configuration did not run. */
type Column = (number | undefined)[];

export interface Line {
  name: string;
  /** The median of the runs' medians, as for change points. */
  middle: Column;
  low: Column;
  high: Column;
}

export interface ChartData {
  unit: string;
  better: Direction;
  /** Oldest first. A commit's place in this list is its x. */
  uuids: number[];
  lines: Line[];
}

/** The configurations of one test and metric. Those whose units cannot be converted get a chart each. */
export function chartsOf(series: readonly Series[]): ChartData[] {
  const [first] = series;
  if (!first) return [];
  const { unit, better } = first;
  const own = series.filter((one) => factorBetween(one.unit, unit) !== undefined);
  const uuids = [...new Set(own.flatMap(({ points }) => points.map(({ uuid }) => uuid)))].sort((a, b) => a - b);
  const lines = own.map((one) => lineOf(one, factorBetween(one.unit, unit)!, uuids));
  return [{ unit, better, uuids, lines }, ...chartsOf(series.filter((one) => !own.includes(one)))];
}

function lineOf({ configuration, points }: Series, factor: number, uuids: readonly number[]): Line {
  const runsAt = new Map(groupedBy(points, ({ uuid }) => uuid).map((runs) => [runs[0]!.uuid, runs]));
  const line: Line = { name: configurationText(configuration), middle: [], low: [], high: [] };
  for (const uuid of uuids) {
    const runs = runsAt.get(uuid)?.map(({ values }) => values);
    const all = runs && sorted(runs.flat());
    line.middle.push(runs && factor * median(runs.map(median)));
    line.low.push(all && factor * quantile(all, (1 - SPREAD) / 2));
    line.high.push(all && factor * quantile(all, (1 + SPREAD) / 2));
  }
  return line;
}
