import { Query, QueryHandler } from '@nestjs/cqrs';
import { withoutBlanks } from '@libs/domain/commits/commit-selector';
import { sortedDistinct } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import { branchesOf, repositoriesIn } from '../shared/commits/commit-history';

const DEFAULT_LIMIT = 100;

export class ListRepositories extends Query<string[]> {}

@QueryHandler(ListRepositories)
export class ListRepositoriesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(): Promise<string[]> {
    return repositoriesIn(await this.views.current());
  }
}

export class ListBranches extends Query<Record<string, string[]>> {
  /** Each `branch` is a prefix. */
  constructor(readonly parameters: { repository_id?: string[]; branch?: string[]; limit?: number }) {
    super();
  }
}

@QueryHandler(ListBranches)
export class ListBranchesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: ListBranches): Promise<Record<string, string[]>> {
    const { repository_id: asked, branch: prefixes = [''], limit = DEFAULT_LIMIT } = parameters;
    const view = await this.views.current();
    const listed: [string, string[]][] = [];
    for (const repository of await repositoriesIn(view, withoutBlanks(asked))) {
      const found = await Promise.all(prefixes.map((prefix) => branchesOf(view, repository, prefix, limit)));
      const names = sortedDistinct(found.flat()).slice(0, limit);
      if (names.length > 0) listed.push([repository, names]);
    }
    return Object.fromEntries(listed);
  }
}
