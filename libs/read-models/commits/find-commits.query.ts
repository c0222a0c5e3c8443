import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Commit } from '@libs/domain/commits/commit';
import type { CommitParameters } from '@libs/domain/commits/commit-selector';
import { ReadViews } from '../read-view';
import { neighbourOf, siblingsOf } from '../shared/commits/commit-history';
import { inProject } from '../shared/projects/project-views';
import { findCommits, findOnlyCommit } from './find-commits';

const DEFAULT_LIMIT = 100;

export class FindCommits extends Query<Commit[]> {
  constructor(readonly parameters: CommitParameters & { limit?: number }) {
    super();
  }
}

@QueryHandler(FindCommits)
export class FindCommitsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindCommits): Promise<Commit[]> {
    return findCommits(await this.views.current(), parameters, parameters.limit ?? DEFAULT_LIMIT);
  }
}

export class FindNeighbour extends Query<Commit[]> {
  constructor(
    readonly parameters: CommitParameters,
    readonly side: 'next' | 'previous',
  ) {
    super();
  }
}

@QueryHandler(FindNeighbour)
export class FindNeighbourHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters, side }: FindNeighbour): Promise<Commit[]> {
    const view = await this.views.current();
    return neighbourOf(view, await findOnlyCommit(view, parameters), side);
  }
}

export class FindSiblings extends Query<Record<string, Commit[]>> {
  constructor(readonly parameters: CommitParameters) {
    super();
  }
}

@QueryHandler(FindSiblings)
export class FindSiblingsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindSiblings): Promise<Record<string, Commit[]>> {
    const [view] = await inProject(await this.views.current(), parameters);
    return Object.fromEntries(await siblingsOf(view, await findOnlyCommit(view, parameters)));
  }
}

export class FindOnlyCommit extends Query<Commit> {
  constructor(readonly parameters: CommitParameters) {
    super();
  }
}

@QueryHandler(FindOnlyCommit)
export class FindOnlyCommitHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindOnlyCommit): Promise<Commit> {
    return findOnlyCommit(await this.views.current(), parameters);
  }
}
