import { Query, QueryHandler } from '@nestjs/cqrs';
import { type Commit, firstUuidAt, isSameCommit, lastUuidAt } from '@libs/domain/commits/commit';
import { type ReadView, ReadViews } from '../read-view';
import { childrenOf, commitsWithHashes, lineOf, placesOfHash } from '../shared/commits/ancestry';
import { commitsOn } from '../shared/commits/commit-history';

/** Where a commit is registered on its branch: under its hash, or else in its second. */
export async function placeOfCommit(view: ReadView, commit: Commit): Promise<Commit | undefined> {
  const [byHash] = await commitsWithHashes(view, lineOf(commit), commit.hash ? [commit.hash] : []);
  const second = { min: firstUuidAt(commit.timestamp), max: lastUuidAt(commit.timestamp) };
  return byHash ?? (await commitsOn(view, lineOf(commit), second)).find((other) => isSameCommit(other, commit));
}

export interface Relatives {
  itself?: Commit;
  /** Each is on the commit's own branch if it is there at all. */
  parents: Commit[];
  children: Commit[];
}

/** What is registered around a commit. `follows` counts as one more parent. */
export class FindRelatives extends Query<Relatives> {
  constructor(
    readonly commit: Commit,
    readonly follows?: string,
  ) {
    super();
  }
}

@QueryHandler(FindRelatives)
export class FindRelativesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ commit, follows }: FindRelatives): Promise<Relatives> {
    const view = await this.views.current();
    const parentWith = async (hash: string): Promise<Commit[]> => {
      const places = await placesOfHash(view, commit.repository_id, hash);
      const own = places.filter(({ branch }) => branch === commit.branch);
      return own.length > 0 ? own : places;
    };
    const [itself, parents, children] = await Promise.all([
      placeOfCommit(view, commit),
      Promise.all([...(commit.parents ?? []), ...(follows ? [follows] : [])].map(parentWith)),
      commit.hash ? childrenOf(view, lineOf(commit), commit.hash) : [],
    ]);
    return { itself, parents: parents.flat(), children };
  }
}
