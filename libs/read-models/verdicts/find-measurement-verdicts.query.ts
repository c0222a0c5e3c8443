import { Query, QueryHandler } from '@nestjs/cqrs';
import { GATE_COMMITS, type GateSettings, judgeMeasurement } from '@libs/analysis/measurements/gate';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import type { MeasurementVerdicts } from '@libs/api/measurements';
import { uuidOf } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { Direction, Measurement } from '@libs/domain/measurements/measurement';
import { type Scale, scaleOf } from '@libs/domain/measurements/units';
import { groupedBy } from '@libs/support/collections';
import { type MeasuredRun, measuredRuns } from '../measurements/measurements.tables';
import { type ReadView, ReadViews } from '../read-view';
import { forEachCommitValue } from '../shared/measurements/commit-values';
import { findSeries } from '../shared/measurements/series-names';
import type { ProjectView } from '../shared/projects/project-views';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import { readRuns } from '../shared/runs/read-histories';
import type { SuiteScope } from '../shared/timelines/read-timelines';
import { findBase } from './find-base';
import { projectsAskedAbout } from './projects-asked-about';
import { runsAtBase, scopeBefore } from './runs-at-base';

/** Room for several shards and re-runs on each commit. */
const MOST_RUNS = 10 * GATE_COMMITS;

interface BaseHistory {
  configuration: Configuration;
  runs: MeasuredRun[];
  notes: string[];
}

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
    const found = (await Promise.all(views.map((project) => historiesAtBase(project, suite, question)))).flat();
    // One machine's times say nothing of another's.
    const only = found.length === 1 ? found[0] : undefined;
    const histories = await valuesOf(view, suite, measurements, only?.runs ?? []);
    return {
      verdicts: measurements.map((measurement, at) =>
        judgeMeasurement(measurement, histories[at]!.history, settings, histories[at]!.better),
      ),
      configurations: found.map(({ configuration }) => configuration),
      notes: [...notes, ...(only?.notes ?? [])],
    };
  }
}

/** On the change's target, and before its first run on the default branch up to the fork. */
async function historiesAtBase(view: ProjectView, suite: string, question: VerdictQuestion): Promise<BaseHistory[]> {
  const base = await findBase(view, question);
  const { scope, trunk, found, notes } = await runsAtBase(view, suite, question, base, latestRuns);
  const histories: BaseHistory[] = [];
  for (const { one, runs } of found) {
    const same = scope === trunk ? undefined : trunk?.selection.configurations.find(({ id }) => id === one.id);
    const earlier = same ? await latestRuns(scopeBefore(trunk!, runs), same) : [];
    const isBehind = scope !== trunk && base.commit && runs.at(-1)!.uuid < uuidOf(base.commit);
    const behind = isBehind ? [`The base, ${base.name}, has no measurements yet, so only earlier commits count.`] : [];
    histories.push({
      configuration: one.configuration,
      runs: [...earlier, ...runs],
      notes: [...base.notes, ...notes, ...behind],
    });
  }
  return histories;
}

function latestRuns({ view, suite, selection }: SuiteScope, one: CataloguedConfiguration): Promise<MeasuredRun[]> {
  return readRuns(view.tables, { ...selection, limit: MOST_RUNS }, suite, one, measuredRuns);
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
