import { Query, QueryHandler } from '@nestjs/cqrs';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { readAll, readOne } from '@libs/read-store/read-store';
import { ReadViews } from '../read-view';
import { lineOf } from '../shared/commits/ancestry';
import { neighbourOf } from '../shared/commits/commit-history';
import { commitsByUuid, uncheckedCommits } from './commits.tables';
import { placeOfCommit } from './find-relatives.query';

export interface UncheckedCommit {
  commit: Commit;
  /** The uuid of the oldest commit of its branch. A gap is looked for no further back. */
  branchStart: number;
  next?: Commit;
}

/** One of a repository's commits that source control has not been asked about: the newest of its branch. */
export class FindUncheckedCommit extends Query<UncheckedCommit | undefined> {
  constructor(readonly repository: string) {
    super();
  }
}

@QueryHandler(FindUncheckedCommit)
export class FindUncheckedCommitHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ repository }: FindUncheckedCommit): Promise<UncheckedCommit | undefined> {
    const view = await this.views.current();
    const { tables } = view;
    const [open] = await readAll(tables, uncheckedCommits, {
      where: { repository, state: 'open' },
      descending: true,
      limit: 1,
    });
    const row = open && (await readOne(tables, commitsByUuid, open));
    if (!row) return undefined;
    const [oldest] = await readAll(tables, commitsByUuid, { where: { repository, branch: row.branch }, limit: 1 });
    const [next] = await neighbourOf(view, row.commit, 'next');
    return { commit: row.commit, branchStart: oldest!.uuid, next };
  }
}

/** Whether a commit is registered, and source control has confirmed it. */
export class IsCommitChecked extends Query<boolean> {
  constructor(readonly commit: Commit) {
    super();
  }
}

@QueryHandler(IsCommitChecked)
export class IsCommitCheckedHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ commit }: IsCommitChecked): Promise<boolean> {
    const view = await this.views.current();
    const known = await placeOfCommit(view, commit);
    if (!known) return false;
    const keys = ['open', 'unknown'].map((state) => ({ ...lineOf(commit), state, uuid: uuidOf(known) }));
    return (await view.tables.getMany(uncheckedCommits, keys)).every((row) => !row);
  }
}
