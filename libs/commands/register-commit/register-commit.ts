import { isDeepStrictEqual } from 'node:util';
import {
  type Commit,
  isPartial,
  isSameCommit,
  ORDERS_PER_SECOND,
  type PartialCommit,
} from '@libs/domain/commits/commit';
import { Conflict } from '@libs/domain/errors';
import { type CommitRegistered, commitStream } from '@libs/domain/events';
import { type Position, START } from '@libs/event-log/event-log';
import { eventsOfType, type Journal, type Stored } from '@libs/event-log/journal';
import type { CommitDirectory } from './commit-directory';

type Registration = CommitRegistered['data'];

/** Completes and registers the commits of an upload. `position` is from where queries see them. */
export async function takeCommits(
  journal: Journal,
  directory: CommitDirectory,
  given: readonly (Commit | PartialCommit)[],
): Promise<{ commits: Commit[]; position: Position }> {
  // Looking up comes first: it can still refuse the upload, and a refused upload stores nothing.
  const found = await Promise.all(
    given.map(async (commit) => (isPartial(commit) ? directory.lookUp(commit) : { commit })),
  );
  const taken = { commits: [] as Commit[], position: START };
  for (const answer of found) {
    const event = !('isRegistered' in answer)
      ? await registerCommit(journal, answer.commit)
      : answer.isRegistered
        ? undefined
        : await placeCommit(journal, directory, { commit: answer.commit });
    taken.commits.push('isRegistered' in answer && event ? event.data.commit : answer.commit);
    if (event && event.position > taken.position) taken.position = event.position;
  }
  return taken;
}

/** Every bot sends the same commit. That adds nothing, but each still gets a position to wait for. */
function registerCommit(journal: Journal, commit: Commit): Promise<Stored<CommitRegistered>> {
  return journal.decide<CommitRegistered>(commitStream(commit), (history) => {
    const last = eventsOfType(history, 'CommitRegistered').at(-1);
    // A bot that knows less than source control must not undo what that added.
    const told =
      last?.data.isChecked && isSameCommit(last.data.commit, commit) ? { ...last.data.commit, ...commit } : commit;
    return last && isDeepStrictEqual(last.data.commit, told) ? last : { type: 'CommitRegistered', data: { commit } };
  });
}

/** Registers a commit without replacing another of the same second: it takes the first free order from its own on. */
export async function placeCommit(
  journal: Journal,
  directory: CommitDirectory,
  { commit, isChecked }: Registration,
): Promise<Stored<CommitRegistered>> {
  // A shallow clone and a full one can disagree on the order, so the place that it has already comes first.
  const [known] = await directory.registered(commit);
  const free = Array.from({ length: ORDERS_PER_SECOND }, (_, step) => (commit.order + step) % ORDERS_PER_SECOND);
  for (const order of known ? [known.order, ...free] : free) {
    const placed = { ...commit, order };
    const event = await journal.decideIfNeeded<CommitRegistered>(commitStream(placed), (history) =>
      decidePlace(history, { commit: placed, ...(isChecked && { isChecked }) }),
    );
    if (event) return event;
  }
  throw new Conflict(`The branch already has ${ORDERS_PER_SECOND} commits in the second ${commit.timestamp}`);
}

/** Undefined if another commit has the place. What is already known of this one is kept. */
function decidePlace(history: Stored[], registration: Registration): CommitRegistered | undefined {
  const { commit, isChecked } = registration;
  const last = eventsOfType(history, 'CommitRegistered').at(-1);
  if (!last) return { type: 'CommitRegistered', data: registration };
  const known = last.data.commit;
  if (!isSameCommit(known, commit)) return undefined;
  const merged = {
    ...commit,
    ...known,
    ...((commit.hash?.length ?? 0) > (known.hash?.length ?? 0) && { hash: commit.hash }),
  };
  const addsNothing = isDeepStrictEqual(merged, known) && (last.data.isChecked ?? !isChecked);
  return addsNothing ? last : { type: 'CommitRegistered', data: { ...registration, commit: merged } };
}
