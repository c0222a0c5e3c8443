import { Query, QueryHandler } from '@nestjs/cqrs';
import { GATE_COMMITS, type GateSettings, judgeMeasurement } from '@libs/analysis/measurements/gate';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import type { MeasurementVerdicts } from '@libs/api/measurements';
import type { Direction, Measurement } from '@libs/domain/measurements/measurement';
import { type Scale, scaleOf } from '@libs/domain/measurements/units';
import { groupedBy } from '@libs/support/collections';
import { type MeasuredRun, measuredRuns } from '../measurements/measurements.tables';
import { type ReadView, ReadViews } from '../read-view';
import { forEachCommitValue } from '../shared/measurements/commit-values';
import { findSeries } from '../shared/measurements/series-names';
import { quarantinesInForce } from '../shared/tests/quarantined-tests';
import { projectsAskedAbout } from './projects-asked-about';
import { rowsAtBase } from './rows-at-base';

/** Room for several shards and re-runs on each commit. */
const MOST_RUNS = 10 * GATE_COMMITS;

interface Past {
  history: number[];
  better?: Direction;
}

export class FindMeasurementVerdicts extends Query<MeasurementVerdicts> {
  /** `question` says where the change stands. Its failures are not looked at. */
  constructor(
    readonly suite: string,
    readonly question: VerdictQuestion,
    readonly measurements: readonly Measurement[],
    readonly settings: GateSettings,
  ) {
    super();
  }
}

@QueryHandler(FindMeasurementVerdicts)
export class FindMeasurementVerdictsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, question, measurements, settings }: FindMeasurementVerdicts): Promise<MeasurementVerdicts> {
    const view = await this.views.current();
    const { views, notes } = await projectsAskedAbout(view, suite, question);
    const found = await rowsAtBase(views, suite, question, {
      table: measuredRuns,
      limit: MOST_RUNS,
      noun: 'measurements',
    });
    const quarantined = await quarantinesInForce(views, suite);
    // One machine's times say nothing of another's.
    const only = found.length === 1 ? found[0] : undefined;
    const histories = await valuesOf(view, suite, measurements, only?.runs ?? []);
    return {
      verdicts: measurements.map((measurement, at) => ({
        ...judgeMeasurement(measurement, histories[at]!.history, settings, histories[at]!.better),
        quarantine: quarantined.get(measurement.test),
      })),
      configurations: found.map(({ configuration }) => configuration),
      notes: [...notes, ...(only?.notes ?? [])],
    };
  }
}

/** For each measurement, a value for each of the latest commits, in its own unit, and the direction of the last. */
async function valuesOf(
  { tables }: ReadView,
  suite: string,
  measurements: readonly Measurement[],
  runs: readonly MeasuredRun[],
): Promise<Past[]> {
  const asked = measurements.map(({ unit }): Past & Scale => ({ ...scaleOf(unit), history: [] }));
  const byName = new Map(measurements.map(({ test, metric }, at) => [JSON.stringify([test, metric]), asked[at]!]));
  const names = [...(await findSeries(tables, suite))];
  const byNumber = new Map(names.map(([number, name]) => [number, byName.get(JSON.stringify(name))]));
  await forEachCommitValue(
    tables,
    groupedBy(runs, ({ uuid }) => uuid).slice(-GATE_COMMITS),
    (series, _, value, unit) => {
      const own = byNumber.get(series);
      if (own?.base !== unit.base) return;
      own.history.push(value / own.factor);
      own.better = unit.better;
    },
  );
  return asked;
}
