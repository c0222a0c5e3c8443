import { Query, QueryHandler } from '@nestjs/cqrs';
import { partitionOf } from '@libs/domain/commits/branches';
import { ReadViews } from '../read-view';
import { Projects } from '../shared/projects/project-views';

/** One project's suite, and where the runs of its default branch are kept. */
export interface WatchedSuite {
  project: string;
  suite: string;
  partition: string;
  repositorySets: string[];
}

export class ListWatchedSuites extends Query<WatchedSuite[]> {}

@QueryHandler(ListWatchedSuites)
export class ListWatchedSuitesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(): Promise<WatchedSuite[]> {
    const projects = await Projects.read(await this.views.current());
    return projects.suites.flatMap((suite) =>
      projects.ofSuite(suite).map(({ project: { name, defaultBranch, repositorySets } }) => ({
        project: name,
        suite,
        partition: partitionOf(defaultBranch.branch),
        repositorySets,
      })),
    );
  }
}
