import { Query, QueryHandler } from '@nestjs/cqrs';
import { mean } from '@libs/analysis/measurements/statistics';
import type { Series } from '@libs/api/measurements';
import type { Direction } from '@libs/domain/measurements/measurement';
import { factorBetween } from '@libs/domain/measurements/units';
import { groupedBy } from '@libs/support/collections';
import { compareText } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import { readHistories } from '../shared/runs/read-histories';
import type { RunParameters } from '../shared/runs/run-selection';
import { scopesOf } from '../shared/timelines/read-timelines';
import { blockOf, forEachSeries, slotsWanted } from '../shared/measurements/block-format';
import { measurementBlocks } from './measurements.tables';
import { findSeries, type SeriesFilter } from '../shared/measurements/series-names';

/** Without a test, every series of the suite is returned. */
const DEFAULT_LIMIT = { forTests: 1000, forAll: 30 };

interface Sent {
  series: number;
  uuid: number;
  startTime: number;
  values: number[];
  unit: [string, Direction];
}

export class FindMeasurements extends Query<Series[]> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & SeriesFilter,
  ) {
    super();
  }
}

@QueryHandler(FindMeasurements)
export class FindMeasurementsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindMeasurements): Promise<Series[]> {
    const whole = await this.views.current();
    const names = await findSeries(whole.tables, suite, parameters);
    const found: Series[] = [];
    const defaultLimit = parameters.test ? DEFAULT_LIMIT.forTests : DEFAULT_LIMIT.forAll;
    for (const { view, selection } of await scopesOf(whole, suite, parameters, defaultLimit)) {
      for (const block of new Set([...names.keys()].map(blockOf))) {
        const wanted = slotsWanted(block, (series) => names.has(series));
        const groups = await readHistories(view.tables, selection, suite, {
          table: measurementBlocks,
          within: { block },
          pick(row) {
            const sent: Sent[] = [];
            const { uuid, startTime } = row;
            forEachSeries(row, (series, values, unit) => sent.push({ series, uuid, startTime, values, unit }), wanted);
            return sent.length > 0 ? sent : undefined;
          },
        });
        for (const { configuration, results } of groups) {
          for (const own of groupedBy(results.flat(), ({ series }) => series)) {
            const [test, metric] = names.get(own[0]!.series)!;
            for (const one of inLatestUnit(own))
              found.push({ project: view.project.name, configuration, test, metric, ...one });
          }
        }
      }
    }
    return found.sort((a, b) => compareText(a.test, b.test) || compareText(a.metric, b.metric));
  }
}

/** Points in a unit that cannot be converted to the latest make a series of their own. */
function inLatestUnit(sent: readonly Sent[]): Pick<Series, 'unit' | 'better' | 'points'>[] {
  const [unit, better] = sent.at(-1)!.unit;
  const [points, others] = [[] as Series['points'], [] as Sent[]];
  for (const one of sent) {
    const factor = factorBetween(one.unit[0], unit);
    if (factor === undefined) {
      others.push(one);
      continue;
    }
    const values = factor === 1 ? one.values : one.values.map((value) => Number((value * factor).toPrecision(15)));
    points.push({ uuid: one.uuid, start_time: one.startTime, value: mean(values), values });
  }
  return [{ unit, better, points }, ...(others.length > 0 ? inLatestUnit(others) : [])];
}
