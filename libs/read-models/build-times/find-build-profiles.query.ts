import { Query, QueryHandler } from '@nestjs/cqrs';
import type { ProfiledBuild } from '@libs/api/build-times';
import { ReadViews } from '../read-view';
import { readProfile } from '../shared/build-times/read-profile';
import { readRuns } from '../shared/runs/read-histories';
import { configurationsWith, type RunParameters } from '../shared/runs/run-selection';
import { scopesOf } from '../shared/timelines/read-timelines';
import { timedBuilds } from './build-times.tables';

export class FindBuildProfiles extends Query<ProfiledBuild[]> {
  constructor(
    readonly suite: string,
    readonly parameters: Omit<RunParameters, 'limit'>,
  ) {
    super();
  }
}

@QueryHandler(FindBuildProfiles)
export class FindBuildProfilesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindBuildProfiles): Promise<ProfiledBuild[]> {
    const found: ProfiledBuild[] = [];
    for (const { view, selection } of await scopesOf(await this.views.current(), suite, parameters, 1)) {
      for (const one of configurationsWith(suite, selection)) {
        const [build] = await readRuns(view.tables, selection, suite, one, timedBuilds);
        const profile = build && (await readProfile(view.tables, build));
        if (!profile) continue;
        const place = { project: view.project.name, configuration: one.configuration };
        found.push({ ...place, uuid: build.uuid, start_time: build.startTime, profile });
      }
    }
    return found.sort((a, b) => b.uuid - a.uuid || b.start_time - a.start_time);
  }
}
