import { Query, QueryHandler } from '@nestjs/cqrs';
import { BASE_BUILDS, baseAmong, withoutKnown } from '@libs/analysis/build-times/base-build';
import type { Cause } from '@libs/analysis/build-times/cause';
import type { ListedBuild } from '@libs/api/build-times';
import { ReadViews } from '../read-view';
import { BuildCauses } from '../shared/build-times/build-causes';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import { readRuns } from '../shared/runs/read-histories';
import { ALL_TIME, configurationsWith, type RunParameters } from '../shared/runs/run-selection';
import { scopesOf, type SuiteScope } from '../shared/timelines/read-timelines';
import { suspectLinesOf, suspectsIn } from '../shared/timelines/suspects';
import { type TimedBuild, timedBuilds } from './build-times.tables';

const DEFAULT_LIMIT = 30;

type Explanation = Partial<Pick<ListedBuild, 'against' | 'causes' | 'suspects'>>;

export class FindBuildTimes extends Query<ListedBuild[]> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { causes?: boolean },
  ) {
    super();
  }
}

@QueryHandler(FindBuildTimes)
export class FindBuildTimesHandler {
  private readonly causes = new BuildCauses();

  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindBuildTimes): Promise<ListedBuild[]> {
    const listed: ListedBuild[] = [];
    for (const scope of await scopesOf(await this.views.current(), suite, parameters, DEFAULT_LIMIT)) {
      for (const one of configurationsWith(suite, scope.selection)) {
        const builds = await readRuns(scope.view.tables, scope.selection, suite, one, timedBuilds);
        const explained = parameters.causes === false ? [] : await explain(scope, one, builds, this.causes);
        const place = { project: scope.view.project.name, configuration: one.configuration };
        builds.forEach(({ uuid, startTime, totals }, at) =>
          listed.push({ ...place, uuid, start_time: startTime, ...totals, ...explained[at] }),
        );
      }
    }
    return listed.sort((a, b) => b.uuid - a.uuid || b.start_time - a.start_time);
  }
}

/** Holds each build against its base, which may lie before the builds that were asked for. */
async function explain(
  scope: SuiteScope,
  one: CataloguedConfiguration,
  builds: readonly TimedBuild[],
  remembered: BuildCauses,
): Promise<Explanation[]> {
  if (builds.length === 0) return [];
  const { view, suite, selection } = scope;
  const before = { uuids: { min: 0, max: builds[0]!.uuid - 1 }, times: ALL_TIME, order: 'commit' } as const;
  const earlier = await readRuns(view.tables, { ...selection, ...before, limit: BASE_BUILDS }, suite, one, timedBuilds);
  const all = [...earlier, ...builds];
  // The builds since the last clean one tell which causes are not new.
  const first = Math.min(earlier.length, Math.max(0, all.indexOf(baseAmong(earlier, 'clean')!)) + 1);
  const explained = new Map<TimedBuild, Explanation>();
  let base: { build: TimedBuild; known: Cause[] } | undefined;
  for (const build of all.slice(first)) {
    const against = baseAmong(
      all.filter(({ uuid }) => uuid < build.uuid),
      build.totals.kind,
    );
    if (!against) continue;
    if (base?.build !== against) base = { build: against, known: [] };
    const found = await remembered.between(view.tables, against, build);
    if (!found) continue;
    const causes = withoutKnown(found, base.known);
    base.known.push(...causes);
    const range = { good: against.uuid, bad: build.uuid };
    explained.set(build, {
      against: { uuid: against.uuid, start_time: against.startTime },
      causes,
      ...(causes.length > 0 && { suspects: await suspectsIn(view, await suspectLinesOf(scope), range) }),
    });
  }
  return builds.map((build) => explained.get(build) ?? {});
}
