import { Query, QueryHandler } from '@nestjs/cqrs';
import { BASE_BUILDS, baseAmong } from '@libs/analysis/build-times/base-build';
import type { Cause } from '@libs/analysis/build-times/cause';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import type { BaseBuild } from '@libs/api/build-times';
import type { BuildKind } from '@libs/domain/build-times/build-profile';
import { timedBuilds } from '../build-times/build-times.tables';
import { ReadViews } from '../read-view';
import { BuildCauses } from '../shared/build-times/build-causes';
import { readProfile } from '../shared/build-times/read-profile';
import { nameOfRunCommit } from '../shared/commits/commit-history';
import { projectsAskedAbout } from './projects-asked-about';
import { rowsAtBase } from './rows-at-base';

export class FindBaseBuild extends Query<BaseBuild> {
  /** `question` says where the change stands, and `kind` how it was built. */
  constructor(
    readonly suite: string,
    readonly question: VerdictQuestion,
    readonly kind: BuildKind,
  ) {
    super();
  }
}

@QueryHandler(FindBaseBuild)
export class FindBaseBuildHandler {
  private readonly causes = new BuildCauses();

  constructor(private readonly views: ReadViews) {}

  async execute({ suite, question, kind }: FindBaseBuild): Promise<BaseBuild> {
    const view = await this.views.current();
    const { views, notes } = await projectsAskedAbout(view, suite, question);
    const found = await rowsAtBase(views, suite, question, { table: timedBuilds, limit: BASE_BUILDS, noun: 'build' });
    const configurations = found.map(({ configuration }) => configuration);
    // Another configuration compiles other code.
    const only = found.length === 1 ? found[0] : undefined;
    const build = only && baseAmong(only.runs, kind);
    const profile = build && (await readProfile(view.tables, build));
    if (!profile) return { configurations, notes, known_causes: [] };

    const known: Cause[] = [];
    for (const later of only.runs.filter(({ uuid }) => uuid > build.uuid))
      known.push(...((await this.causes.between(view.tables, build, later)) ?? []));
    return {
      configurations,
      build: {
        project: only.view.project.name,
        configuration: only.configuration,
        uuid: build.uuid,
        start_time: build.startTime,
        commit: await nameOfRunCommit(only.view, build),
        profile,
      },
      known_causes: known,
      notes: [...notes, ...only.notes],
    };
  }
}
