import { Query, QueryHandler } from '@nestjs/cqrs';
import { undoingOf } from '@libs/analysis/measurements/series-changes';
import { relativeChange } from '@libs/analysis/measurements/statistics';
import type { Suspects } from '@libs/api/analysis';
import type { PerformanceChange } from '@libs/api/measurements';
import { branchOf } from '@libs/domain/commits/branches';
import { readAll } from '@libs/read-store/read-store';
import { ReadViews } from '../read-view';
import { historiesOf } from '../shared/runs/configurations';
import { readRuns } from '../shared/runs/read-histories';
import { ALL_TIME, configurationsWith, type RunParameters } from '../shared/runs/run-selection';
import { scopesOf, type SuiteScope } from '../shared/timelines/read-timelines';
import { suspectLinesOf, suspectsIn } from '../shared/timelines/suspects';
import { acceptedChanges, measuredRuns, type SeriesName } from './measurements.tables';
import { findSeries, type SeriesFilter } from '../shared/measurements/series-names';
import { type Track, TrackedHistories } from './tracked-series';

const DEFAULT_LIMIT = 100;

type Parameters = RunParameters &
  SeriesFilter &
  Partial<Pick<PerformanceChange, 'kind' | 'status'>> & { least?: number };
type Found = Omit<PerformanceChange, keyof Suspects>;

export class FindChanges extends Query<PerformanceChange[]> {
  constructor(
    readonly suite: string,
    readonly parameters: Parameters,
  ) {
    super();
  }
}

@QueryHandler(FindChanges)
export class FindChangesHandler {
  private readonly histories = new TrackedHistories();

  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindChanges): Promise<PerformanceChange[]> {
    const whole = await this.views.current();
    const names = await findSeries(whole.tables, suite, parameters);
    const found: { scope: SuiteScope; change: Found }[] = [];
    for (const scope of await scopesOf(whole, suite, parameters, DEFAULT_LIMIT)) {
      for (const change of await withAcceptances(scope, await this.changesIn(scope, names)))
        if (isAskedFor(change, scope, parameters)) found.push({ scope, change });
    }
    found.sort((a, b) => inOrder(a.change, b.change));

    const suspects = new Map<string, Suspects>();
    const changes: PerformanceChange[] = [];
    for (const { scope, change } of found.slice(0, parameters.limit ?? DEFAULT_LIMIT)) {
      const { project, good_uuid: good, bad_uuid: bad } = change;
      const range = `${good} ${bad} ${project}`;
      if (!suspects.has(range))
        suspects.set(range, await suspectsIn(scope.view, await suspectLinesOf(scope), { good, bad }));
      changes.push({ ...change, ...suspects.get(range)! });
    }
    return changes;
  }

  /** Always from the whole history, so that a range of commits only chooses among the changes. */
  private async changesIn(
    { view, suite, selection }: SuiteScope,
    names: ReadonlyMap<number, SeriesName>,
  ): Promise<Found[]> {
    const everything = { ...selection, uuids: ALL_TIME, times: ALL_TIME, order: 'commit' as const, limit: Infinity };
    const found: Found[][] = [];
    for (const one of names.size > 0 ? configurationsWith(suite, selection) : []) {
      const runs = await readRuns(view.tables, everything, suite, one, measuredRuns);
      const key = JSON.stringify([view.generationId, historiesOf(suite, one), selection.filter.sdk]);
      const place = { project: view.project.name, configuration: one.configuration };
      const describe = (tracks: Track[], uuids: readonly number[]): Found[] =>
        tracks.flatMap((track) => {
          const name = names.get(track.series);
          return name && track.points.changes().length > 0
            ? changesOf(track, uuids).map((change) => ({ ...place, test: name[0], metric: name[1], ...change }))
            : [];
        });
      found.push(await this.histories.read(key, view.tables, runs, describe));
    }
    return found.flat();
  }
}

function changesOf(
  { points, units }: Track,
  uuids: readonly number[],
): Omit<Found, 'project' | 'configuration' | 'test' | 'metric'>[] {
  const { name: unit, better, factor } = units.at(-1)!.unit;
  const uuidOf = (point: number): number => uuids[points.commitOf(point)]!;
  const rounded = (value: number): number => Number(value.toPrecision(6));
  return points.changes().map(({ earliest, latest, before, after }, at, all) => {
    const undoing = undoingOf(all, at);
    return {
      unit,
      better,
      kind: after > before === (better === 'lower') ? 'regression' : 'improvement',
      status: undoing ? 'recovered' : 'open',
      good_uuid: uuidOf(earliest - 1),
      bad_uuid: uuidOf(latest),
      ...(undoing && { recovered_uuid: uuidOf(undoing.latest) }),
      before: rounded(before / factor),
      after: rounded(after / factor),
      change: rounded(relativeChange(before, after)),
    };
  });
}

/** An acceptance names a commit, since a change's range can still narrow as more runs come. */
async function withAcceptances({ view, suite, selection }: SuiteScope, changes: Found[]): Promise<Found[]> {
  const accepted = (await readAll(view.tables, acceptedChanges, { where: { suite } })).filter(
    ({ repository, branch }) => view.project.repositories.includes(repository) && branch === branchOf(selection.branch),
  );
  return changes.map((change) => {
    const own = accepted.find(
      ({ uuid, test, metric }) =>
        uuid > change.good_uuid &&
        uuid <= change.bad_uuid &&
        [change.test, ''].includes(test) &&
        [change.metric, ''].includes(metric),
    );
    return own && change.status === 'open' ? { ...change, status: 'accepted', reason: own.reason } : change;
  });
}

function isAskedFor(
  change: Found,
  { selection: { uuids } }: SuiteScope,
  { kind, status, least = 0 }: Parameters,
): boolean {
  return (
    change.bad_uuid >= uuids.min &&
    change.good_uuid < uuids.max &&
    change.kind === (kind ?? change.kind) &&
    change.status === (status ?? change.status) &&
    100 * Math.abs(change.change) >= least
  );
}

/** Newest first, with the changes of one range together and the largest of them first. */
function inOrder(a: Found, b: Found): number {
  return b.bad_uuid - a.bad_uuid || b.good_uuid - a.good_uuid || Math.abs(b.change) - Math.abs(a.change);
}
