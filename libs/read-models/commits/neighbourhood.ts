import type { Neighbourhood } from '@libs/domain/classification/summary';
import { uuidOf } from '@libs/domain/commits/commit';
import type { ReadView } from '../read-view';
import { commitsOn, repositoriesIn, type Stretch } from './commit-history';

/** Up to `count` commits on each side of a uuid, or before now, with all repositories merged. */
export async function neighbourhoodOf(
  view: ReadView,
  branch: string,
  anchor: number | undefined,
  count: number,
): Promise<Neighbourhood> {
  const repositories = await repositoriesIn(view);
  const nearest = async (stretch: Stretch): Promise<number[]> => {
    const lines = repositories.map((repository) =>
      commitsOn(view, { repository, branch }, { ...stretch, limit: count }),
    );
    const uuids = (await Promise.all(lines)).flat().map(uuidOf);
    return uuids.sort((a, b) => (stretch.descending ? b - a : a - b)).slice(0, count);
  };
  if (anchor === undefined) return { earlier: await nearest({ descending: true }), later: [] };
  const [earlier, at, later] = await Promise.all([
    nearest({ max: anchor - 1, descending: true }),
    nearest({ min: anchor, max: anchor }),
    nearest({ min: anchor + 1 }),
  ]);
  return { anchor: { uuid: anchor, isCommit: at.length > 0 }, earlier, later };
}
