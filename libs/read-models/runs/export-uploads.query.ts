import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Commit } from '@libs/domain/commits/commit';
import { commitsOfSecond, findKnown, isGuessed } from '@libs/domain/commits/same-second';
import { Journal } from '@libs/event-log/journal';
import { readAll, type TableReader } from '@libs/read-store/read-store';
import { commitReports, secondOf } from '../commits/commits.tables';
import { ReadViews } from '../read-view';
import { SkippedTests } from '../shared/tests/skipped-tests';
import { type LoadedUpload, loadUpload, shownUploads } from './shown-uploads';

export class ExportUploads extends Query<{ load: () => Promise<LoadedUpload> }[]> {}

@QueryHandler(ExportUploads)
export class ExportUploadsHandler {
  constructor(
    private readonly views: ReadViews,
    private readonly journal: Journal,
  ) {}

  async execute(): Promise<{ load: () => Promise<LoadedUpload> }[]> {
    const { tables } = await this.views.current();
    return (await shownUploads(tables)).map((run) => ({
      load: async () => {
        const upload = await loadUpload(this.journal, run);
        const commits = await Promise.all(upload.run.commits.map((commit) => withoutGuess(tables, commit)));
        const skipped = [...(await new SkippedTests(tables).inAny([run]))];
        return { ...upload, run: { ...upload.run, commits }, skipped };
      },
    }));
  }
}

/** To whoever imports it, an order above 0 is a fact. */
async function withoutGuess(tables: TableReader, commit: Commit): Promise<Commit> {
  if (commit.order === 0) return commit;
  const rows = await readAll(tables, commitReports, { where: secondOf(commit) });
  const known = findKnown(commitsOfSecond(rows.map(({ report }) => report)), commit);
  return known && isGuessed(known) ? { ...commit, order: 0 } : commit;
}
