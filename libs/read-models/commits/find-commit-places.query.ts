import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Commit } from '@libs/domain/commits/commit';
import { type PlacesOfCommit, placesOfCommit } from '@libs/domain/commits/same-second';
import { readAll } from '@libs/read-store/read-store';
import { ReadViews } from '../read-view';
import { commitReports, secondOf } from './commits.tables';

export class FindCommitPlaces extends Query<PlacesOfCommit> {
  constructor(readonly commit: Commit) {
    super();
  }
}

@QueryHandler(FindCommitPlaces)
export class FindCommitPlacesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ commit }: FindCommitPlaces): Promise<PlacesOfCommit> {
    const rows = await readAll((await this.views.current()).tables, commitReports, { where: secondOf(commit) });
    return placesOfCommit(
      rows.map(({ report }) => report),
      commit,
    );
  }
}
