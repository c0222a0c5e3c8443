import type { Commit, SentCommit } from '@libs/domain/commits/commit';
import {
  type CommitReport,
  commitsOfSecond,
  findKnown,
  isCommitReport,
  type KnownCommit,
} from '@libs/domain/commits/same-second';
import type { CommitRegistered } from '@libs/domain/events';
import { eventsOfType, type Stored } from '@libs/event-log/journal';

export type Registration = CommitRegistered['data'];

export function registrationOf({ isOrderTold, ...commit }: SentCommit): Registration {
  return { commit, ...(isOrderTold && { isOrderTold }) };
}

/** The commits that have been reported at a stream's place, and have not left it. */
export function commitsIn(history: readonly Stored[], ...more: CommitReport[]): KnownCommit[] {
  return commitsOfSecond([...history.filter(isCommitReport), ...more]);
}

export function knownIn(history: readonly Stored[], commit: Commit): KnownCommit | undefined {
  return findKnown(commitsIn(history), commit);
}

/** From its position on, queries know all that the stream says. */
export function lastRegistrationIn(history: readonly Stored[]): Stored<CommitRegistered> | undefined {
  return eventsOfType(history, 'CommitRegistered').at(-1);
}
