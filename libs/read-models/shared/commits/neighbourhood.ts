import type { Neighbourhood } from '@libs/domain/classification/summary';
import { lastUuidAt } from '@libs/domain/commits/commit';
import { readAll, readWhere } from '@libs/read-store/read-store';
import { branchTimeline } from '../../commits/commits.tables';
import type { ReadView } from '../../read-view';
import type { Stretch } from './commit-history';

/** Up to `count` commits on each side of a uuid, or before now, with all repositories merged. */
export async function neighbourhoodOf(
  { tables, now, project }: ReadView,
  branch: string,
  anchor: number | undefined,
  count: number,
): Promise<Neighbourhood> {
  const nearest = async (stretch: Stretch): Promise<number[]> => {
    const range = { where: { branch }, max: lastUuidAt(now), ...stretch };
    const rows = await (project
      ? readWhere(
          tables,
          branchTimeline,
          range,
          count,
          ({ repository }) => !project.otherRepositories.includes(repository),
        )
      : readAll(tables, branchTimeline, { ...range, limit: count }));
    return rows.map(({ uuid }) => uuid);
  };
  if (anchor === undefined) return { earlier: await nearest({ descending: true }), later: [] };
  const [earlier, at, later] = await Promise.all([
    nearest({ max: anchor - 1, descending: true }),
    nearest({ min: anchor, max: anchor }),
    nearest({ min: anchor + 1 }),
  ]);
  return { anchor: { uuid: anchor, isCommit: at.length > 0 }, earlier, later };
}
