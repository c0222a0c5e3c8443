import { isDeepStrictEqual } from 'node:util';
import type { CommandBus, QueryBus } from '@nestjs/cqrs';
import { RecordHistory } from '@libs/commands/register-commit/record-history.handler';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import type { Repository } from '@libs/integrations/source-control/repository';
import { FindUncheckedCommit, IsCommitChecked } from '@libs/read-models/commits/unchecked-commits.query';
import type { LiveViews } from '@libs/replay/live-views';
import { Unavailable } from '@libs/support/errors';

const PATIENCE_MS = 60_000;

interface Parts {
  commands: CommandBus;
  queries: QueryBus;
  views: LiveViews;
}

/** Has source control confirm each registered commit, and registers the untested ones between them. */
export async function fillGaps(parts: Parts, repository: Repository, signal: AbortSignal): Promise<void> {
  const { commands, queries, views } = parts;
  const record = async (command: RecordHistory): Promise<void> => {
    const { position } = await commands.execute(command);
    if (!(await views.reach(position, PATIENCE_MS))) throw new Unavailable('The read models are behind');
  };
  let notFound: Commit | undefined;
  while (!signal.aborted) {
    const unchecked = await queries.execute(new FindUncheckedCommit(repository.id));
    if (!unchecked) return;
    const { commit, next, branchStart } = unchecked;
    // Going round again would write to the log without end.
    if (isDeepStrictEqual(commit, notFound)) throw new Unavailable(`${commitName(commit)} is still unchecked`);
    // A commit that is older than all the others opens a gap above itself.
    const starts = next && (await queries.execute(new IsCommitChecked(next))) ? [next, commit] : [commit];
    for (const start of starts) {
      const stretch = await stretchEndingAt(queries, repository, start, branchStart);
      await record(new RecordHistory(stretch.reverse().map((found) => ({ commit: found, isChecked: true }))));
    }
    const after = await queries.execute(new FindUncheckedCommit(repository.id));
    notFound = isDeepStrictEqual(after?.commit, commit) ? commit : undefined;
    if (notFound) await record(new RecordHistory([], notFound));
  }
}

/** Newest first, down to a commit that is checked. Empty if source control lacks the commit. */
async function stretchEndingAt(
  queries: QueryBus,
  repository: Repository,
  start: Commit,
  branchStart: number,
): Promise<Commit[]> {
  const hash = await repository.locate(start);
  if (!hash) return [];
  const stretch: Commit[] = [];
  for await (const found of repository.history(hash, start.branch)) {
    // Runs are filed under the time that their bot gave, so that stands. Its order may have been only a guess.
    if (stretch.length === 0 && found.timestamp === start.timestamp) stretch.push(found);
    else if (stretch.length === 0) stretch.push({ ...found, timestamp: start.timestamp, order: start.order });
    else if (uuidOf(found) < branchStart || (await queries.execute(new IsCommitChecked(found)))) break;
    else stretch.push(found);
  }
  return stretch.length > 0 ? stretch : [start];
}
