import { Query, QueryHandler } from '@nestjs/cqrs';
import { readAll } from '@libs/read-store/read-store';
import { InvalidInput, NotFound, quote } from '@libs/support/errors';
import { ReadViews } from '../read-view';
import { Projects } from '../shared/projects/project-views';
import { numbersOfTests } from '../shared/tests/test-names';
import { quarantines } from './quarantine.tables';

export interface QuarantinePlace {
  project: string;
  /** Some run of the suite has had the test. */
  isKnown: boolean;
}

/** The project under which a test's quarantine is kept, or would be. */
export class FindQuarantinePlace extends Query<QuarantinePlace> {
  constructor(
    readonly suite: string,
    readonly test: string,
    readonly project?: string,
  ) {
    super();
  }
}

@QueryHandler(FindQuarantinePlace)
export class FindQuarantinePlaceHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, test, project: asked }: FindQuarantinePlace): Promise<QuarantinePlace> {
    const view = await this.views.current();
    const all = (await Projects.read(view)).ofSuite(suite).map(({ project }) => project);
    const [project, another] = all.filter(({ repositories }) => asked === undefined || repositories.includes(asked));
    if (!project)
      throw new NotFound(`There is no run of ${quote(suite)}${asked === undefined ? '' : ` in ${quote(asked)}`}`);
    if (another)
      throw new InvalidInput(
        `Both ${quote(project.name)} and ${quote(another.name)} have ${quote(suite)}. Name the project`,
      );
    // A project's name can change as runs on several repositories arrive.
    const rows = await readAll(view.tables, quarantines, { where: { suite, test } });
    const kept = rows.find((row) => project.repositories.includes(row.project));
    const [number] = await numbersOfTests(view.tables, suite, [test]);
    return { project: kept?.project ?? project.name, isKnown: number !== undefined };
  }
}
