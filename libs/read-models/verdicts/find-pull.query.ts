import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Pull } from '@libs/api/pulls';
import { ReadViews } from '../read-view';
import { Projects } from '../shared/projects/project-views';
import { pullOf } from './pull-jobs';

const DEFAULT_LIMIT = 20;

export class FindPull extends Query<Pull[]> {
  constructor(readonly parameters: { project?: string; branch?: string[]; limit?: number }) {
    super();
  }
}

@QueryHandler(FindPull)
export class FindPullHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters: { project, branch, limit = DEFAULT_LIMIT } }: FindPull): Promise<Pull[]> {
    const views = (await Projects.read(await this.views.current())).all(project);
    return (await Promise.all(views.map((view) => pullOf(view, branch, limit)))).filter((pull) => pull !== undefined);
  }
}
