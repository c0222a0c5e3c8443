import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler } from '@nestjs/cqrs';
import { canonicalBranch } from '@libs/domain/commits/branches';
import { type Commit, isPartial, isSameCommit, ORDERS_PER_SECOND } from '@libs/domain/commits/commit';
import { Conflict } from '@libs/domain/errors';
import { type CommitRegistered, commitStream } from '@libs/domain/events';
import type { ReportedCommit } from '@libs/domain/uploads/report-fields';
import { eventsOfType, Journal, type Stored } from '@libs/event-log/journal';
import { CommitDirectory } from '../register-commit/commit-directory';

/** Registers a commit without replacing another of the same second: it takes the first free order from its own on. */
export class PlaceCommit extends Command<Commit> {
  constructor(readonly reported: ReportedCommit) {
    super();
  }
}

@CommandHandler(PlaceCommit)
export class PlaceCommitHandler {
  constructor(
    private readonly journal: Journal,
    private readonly directory: CommitDirectory,
  ) {}

  async execute({ reported: { commit: given, branch } }: PlaceCommit): Promise<Commit> {
    const commit = onBranch(isPartial(given) ? await this.directory.lookUp(given) : given, branch);
    // A shallow clone and a full one can disagree on the order, so the place that it has already comes first.
    const [known] = await this.directory.registered(commit);
    const free = Array.from({ length: ORDERS_PER_SECOND }, (_, step) => (commit.order + step) % ORDERS_PER_SECOND);
    for (const order of known ? [known.order, ...free] : free) {
      const placed = { ...commit, order };
      const event = await this.journal.decideIfNeeded(commitStream(placed), (history) => decidePlace(history, placed));
      if (event) return event.data.commit;
    }
    throw new Conflict(`The branch already has ${ORDERS_PER_SECOND} commits in the second ${commit.timestamp}`);
  }
}

function onBranch(commit: Commit, branch: string | undefined): Commit {
  if (branch === undefined || canonicalBranch(branch) === commit.branch) return commit;
  const { identifier, ...facts } = commit;
  return { ...facts, branch: canonicalBranch(branch) };
}

/** Undefined if another commit has the place. What is already known of this one is kept. */
function decidePlace(history: Stored[], commit: Commit): CommitRegistered | undefined {
  const last = eventsOfType(history, 'CommitRegistered').at(-1);
  if (!last) return { type: 'CommitRegistered', data: { commit } };
  if (!isSameCommit(last.data.commit, commit)) return undefined;
  const known = last.data.commit;
  const merged = {
    ...commit,
    ...known,
    ...((commit.hash?.length ?? 0) > (known.hash?.length ?? 0) && { hash: commit.hash }),
  };
  return isDeepStrictEqual(merged, known) ? last : { type: 'CommitRegistered', data: { commit: merged } };
}
