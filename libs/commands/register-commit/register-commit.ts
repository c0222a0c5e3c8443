import { isDeepStrictEqual } from 'node:util';
import type { Commit } from '@libs/domain/commits/commit';
import { type CommitRegistered, commitStream } from '@libs/domain/events';
import { eventsOfType, type Journal, type Stored } from '@libs/event-log/journal';

/** Every bot sends the same commit. That adds nothing, but each still gets a position to wait for. */
export function registerCommit(journal: Journal, commit: Commit): Promise<Stored<CommitRegistered>> {
  return journal.decide<CommitRegistered>(commitStream(commit), (history) => {
    const last = eventsOfType(history, 'CommitRegistered').at(-1);
    return last && isDeepStrictEqual(last.data.commit, commit) ? last : { type: 'CommitRegistered', data: { commit } };
  });
}
