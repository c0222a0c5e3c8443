import { Query, QueryHandler } from '@nestjs/cqrs';
import type { ListedProject } from '@libs/api/projects';
import { sortedDistinct } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import { Projects } from '../shared/projects/project-views';

export class ListProjects extends Query<ListedProject[]> {}

@QueryHandler(ListProjects)
export class ListProjectsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(): Promise<ListedProject[]> {
    const projects = await Projects.read(await this.views.current());
    const found = projects.suites.flatMap((suite) =>
      projects.ofSuite(suite).map(({ project }) => ({ suite, name: project.name })),
    );
    return sortedDistinct(found.map(({ name }) => name)).map((name) => {
      const { repositories, defaultBranch } = projects.get(name).project;
      const suites = found.filter((one) => one.name === name).map(({ suite }) => suite);
      return {
        name,
        repositories,
        suites,
        default_branch: defaultBranch.branch,
        default_branch_from: defaultBranch.from,
      };
    });
  }
}
