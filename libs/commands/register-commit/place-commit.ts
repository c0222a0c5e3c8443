import { isDeepStrictEqual } from 'node:util';
import { earliestPlace, movedTo } from '@libs/domain/commits/ancestry';
import {
  type Commit,
  firstUuidAt,
  isSameCommit,
  ORDERS_PER_SECOND,
  secondsOfUuid,
  uuidOf,
} from '@libs/domain/commits/commit';
import { mergeFacts } from '@libs/domain/commits/commit-facts';
import { atPlace, findKnown, type KnownCommit } from '@libs/domain/commits/same-second';
import { type CommitMoved, type CommitRegistered, commitStream } from '@libs/domain/events';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, type Journal, type Stored } from '@libs/event-log/journal';
import { nowInSeconds } from '@libs/support/clock';
import { Conflict } from '@libs/support/errors';
import type { CommitDirectory } from './commit-directory';
import { commitsIn, knownIn, lastRegistrationIn, type Registration } from './commit-stream';

export interface RegisteredCommit {
  /** As a run on it must name it. */
  commit: Commit;
  /** From here on, queries see it. */
  position: Position;
}

/**
 * Registers a commit whose ancestry is known, at the first free place from its own on that is after its parents.
 * `previous` is a parent that has only just been registered.
 */
export async function placeCommit(
  journal: Journal,
  directory: CommitDirectory,
  registration: Registration,
  previous?: Commit,
): Promise<RegisteredCommit> {
  const { commit, follows } = registration;
  const { itself, parents } = await directory.relativesOf(commit, follows);
  const free = commit.parents
    ? placesFrom(earliestPlace(commit, previous ? [...parents, previous] : parents, nowInSeconds()))
    : placesFrom(commit.order).map((order) => firstUuidAt(commit.timestamp) + (order % ORDERS_PER_SECOND));
  // A shallow clone and a full one can disagree on the order, so the place that it has already comes first.
  const own = itself && uuidOf(itself);
  const mayBeGuessed = !itself?.parents && commit.order > 0 && secondsOfUuid(own ?? 0) === secondsOfUuid(free[0]!);
  return takeFirstPlace(journal, directory, registration, free, mayBeGuessed ? undefined : own);
}

export const placesFrom = (first: number): number[] =>
  Array.from({ length: ORDERS_PER_SECOND }, (_, step) => first + step);

/** `own` is the place that queries show the commit at. */
export async function takeFirstPlace(
  journal: Journal,
  directory: CommitDirectory,
  registration: Registration,
  free: readonly number[],
  own?: number,
): Promise<RegisteredCommit> {
  for (const uuid of own === undefined ? free : [own, ...free]) {
    let commit = movedTo(registration.commit, uuid);
    let rivals: KnownCommit[] = [];
    const claim = (isFree: boolean): Promise<Stored<CommitRegistered | CommitMoved> | undefined> =>
      journal.decideIfNeeded<CommitRegistered | CommitMoved>(commitStream(commit), (history) => {
        rivals = commitsIn(history).filter((other) => !findKnown([other], commit));
        if (moveIn(history, commit)) return moveIn(history, commit);
        const isMine = Boolean(knownIn(history, commit)?.pinnedAt.length);
        if (!isMine && rivals.some(({ pinnedAt }) => !isFree || pinnedAt.length > 0)) return undefined;
        const decision = decideFacts(history, { ...registration, commit });
        commit = decision.commit;
        return decision.event;
      });
    const isStated = registration.isOrderTold === true && uuid === uuidOf(registration.commit);
    const event =
      (await claim(uuid === own)) ??
      ((await wouldYield(directory, rivals, uuid, isStated)) ? await claim(true) : undefined);
    if (event?.type === 'CommitMoved')
      return takeFirstPlace(journal, directory, registration, placesFrom(event.data.to));
    if (event) return { commit, position: event.position };
  }
  throw secondIsFull(registration.commit);
}

export const secondIsFull = ({ timestamp }: Commit): Conflict =>
  new Conflict(`The branch already has ${ORDERS_PER_SECOND} commits in the second ${timestamp}`);

export function moveIn(history: readonly Stored[], commit: Commit): Stored<CommitMoved> | undefined {
  return eventsOfType(history, 'CommitMoved').find(({ data }) => isSameCommit(data.commit, commit));
}

/** Commits that were sent without their order are recorded at 0, but may stand elsewhere, or there only by a guess. */
async function wouldYield(
  directory: CommitDirectory,
  rivals: readonly KnownCommit[],
  uuid: number,
  isStated: boolean,
): Promise<boolean> {
  for (const { commit, pinnedAt, statedAt } of rivals) {
    if (pinnedAt.length > 0) return false;
    const isGuess = statedAt.length === 0;
    if (!(isStated && isGuess) && uuidOf((await directory.placesOf(commit))?.current ?? atPlace(commit, uuid)) === uuid)
      return false;
  }
  return true;
}

/** What is already known of the commit is kept. */
function decideFacts(history: Stored[], registration: Registration): { event: CommitRegistered; commit: Commit } {
  const known = knownIn(history, registration.commit);
  const commit = known ? mergeFacts(registration.commit, known.commit) : registration.commit;
  const isPinnedHere = known !== undefined && known.pinnedAt.length > 0;
  if (isPinnedHere && isDeepStrictEqual(commit, known.commit)) return { event: lastRegistrationIn(history)!, commit };
  // A later push that names it is a forced one, back to an old commit.
  const follows = known && (isPinnedHere || commit.parents) ? known.follows : registration.follows;
  return { event: { type: 'CommitRegistered', data: { ...registration, commit, follows } }, commit };
}
