import { isDeepStrictEqual } from 'node:util';
import { movedTo } from '@libs/domain/commits/ancestry';
import {
  type Commit,
  isPartial,
  ORDERS_PER_SECOND,
  type PartialCommit,
  secondsOfUuid,
  type SentCommit,
  uuidOf,
} from '@libs/domain/commits/commit';
import { findKnown, isPinned } from '@libs/domain/commits/same-second';
import { type CommitRegistered, commitStream } from '@libs/domain/events';
import { type Position, START } from '@libs/event-log/event-log';
import type { Journal, Stored } from '@libs/event-log/journal';
import type { CommitDirectory } from './commit-directory';
import { commitsIn, knownIn, lastRegistrationIn, type Registration, registrationOf } from './commit-stream';
import { moveIn, placeCommit, type RegisteredCommit, secondIsFull } from './place-commit';

export interface TakenCommits {
  commits: Commit[];
  /** From here on, queries see them. */
  position: Position;
}

/** Completes and registers the commits of an upload. */
export async function takeCommits(
  journal: Journal,
  directory: CommitDirectory,
  given: readonly (SentCommit | PartialCommit)[],
): Promise<TakenCommits> {
  // Looking up comes first: it can still refuse the upload, and a refused upload stores nothing.
  const found = await Promise.all(
    given.map(async (commit) => (isPartial(commit) ? directory.lookUp(commit) : { commit, isRegistered: false })),
  );
  const taken = { commits: [] as Commit[], position: START };
  for (const { commit: one, isRegistered } of found) {
    const { commit, position } = isRegistered
      ? { commit: one, position: START }
      : await registerCommit(journal, directory, registrationOf(one));
    taken.commits.push(commit);
    if (position > taken.position) taken.position = position;
  }
  return taken;
}

/**
 * A commit without ancestry is recorded as it was sent, and the read models find its place in its second.
 * `previous` is a parent that has only just been registered.
 */
export async function registerCommit(
  journal: Journal,
  directory: CommitDirectory,
  registration: Registration,
  previous?: Commit,
): Promise<RegisteredCommit> {
  if (isPinned(registration)) return placeCommit(journal, directory, registration, previous);
  const { commit } = registration;
  const history = await journal.read(commitStream(commit));
  const repeated = repeatIn(history, registration);
  if (repeated) return { commit, position: repeated.position };

  const elsewhere = knownIn(history, commit) ? undefined : await placeInOtherSecond(directory, history, commit);
  const told = elsewhere ?? commit;
  const data = elsewhere ? { commit: told, isChecked: registration.isChecked } : registration;
  const { position } = await journal.decide<CommitRegistered>(commitStream(told), (latest) => {
    if (!knownIn(latest, told) && commitsIn(latest).length >= ORDERS_PER_SECOND) throw secondIsFull(told);
    return repeatIn(latest, data) ?? { type: 'CommitRegistered', data };
  });
  return { commit: told, position };
}

/** Every bot sends the same commit. That adds nothing, but each still gets a position to wait for. */
function repeatIn(history: readonly Stored[], data: Registration): Stored<CommitRegistered> | undefined {
  const known = knownIn(history, data.commit);
  const after = findKnown(commitsIn(history, { type: 'CommitRegistered', data }), data.commit);
  // Source control is not asked again for a mere repeat.
  const isSame = known && after && isDeepStrictEqual(known, data.isChecked ? after : { ...after, state: known.state });
  return isSame ? lastRegistrationIn(history) : undefined;
}

/** Where a known commit stands, if its parents or an earlier report have put it in another second. */
async function placeInOtherSecond(
  directory: CommitDirectory,
  history: readonly Stored[],
  commit: Commit,
): Promise<Commit | undefined> {
  const move = moveIn(history, commit);
  const { itself = move && movedTo(commit, move.data.to) } = await directory.relativesOf(commit);
  if (!itself || secondsOfUuid(uuidOf(itself)) === secondsOfUuid(uuidOf(commit))) return undefined;
  const { timestamp, order } = await directory.asFirstReported(itself);
  return { ...commit, timestamp, order };
}
