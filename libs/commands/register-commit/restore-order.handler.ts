import { Command, CommandHandler } from '@nestjs/cqrs';
import { type Commit, isSameCommit, uuidOf } from '@libs/domain/commits/commit';
import { type CommitMoved, commitStream, type RetractedRun, runStream, type UploadReceived } from '@libs/domain/events';
import { Journal } from '@libs/event-log/journal';
import { repeatOf } from '../receive-upload/run-history';
import { applyToRuns } from '../retract-runs/run-decisions';
import { CommitDirectory } from './commit-directory';
import { knownIn } from './commit-stream';
import { moveIn, placesFrom, takeFirstPlace } from './place-commit';

/** In place of a retraction's id, for the old copy of a run that has moved with its commit. */
const MOVED = 'moved';

/**
 * A commit can arrive before a parent that is dated later. This moves it behind that parent, with its runs and whatever
 * else then stands too early. It is for when queries see the given commits, and finishes what an earlier try left undone.
 */
export class RestoreOrder extends Command<void> {
  /** Uploads are many, so of their commits only those that tell their parents are looked at. */
  constructor(
    readonly commits: readonly Commit[],
    readonly from: 'an upload' | 'source control' = 'an upload',
  ) {
    super();
  }
}

@CommandHandler(RestoreOrder)
export class RestoreOrderHandler {
  private moving: Promise<void> = Promise.resolve();

  constructor(
    private readonly journal: Journal,
    private readonly directory: CommitDirectory,
  ) {}

  async execute({ commits, from }: RestoreOrder): Promise<void> {
    for (const given of commits.filter(({ parents }) => parents ?? from === 'source control')) {
      const commit = given.parents ? given : (await this.directory.relativesOf(given)).itself;
      if (!commit || (await this.isInOrder(commit))) continue;
      // Two moves of one commit at once could take it to two places.
      const turn = this.moving.then(() => this.restoreAround(commit));
      this.moving = turn.catch(() => undefined);
      await turn;
    }
  }

  private async isInOrder(commit: Commit): Promise<boolean> {
    const { itself = commit, parents, children } = await this.directory.relativesOf(commit);
    return (
      uuidOf(itself) === uuidOf(commit) &&
      laterParents(commit, parents).length === 0 &&
      children.every((child) => uuidOf(child) > uuidOf(commit))
    );
  }

  /** It may have moved while its run was on the way, or have been registered in the very moment that a parent was. */
  private async restoreAround(given: Commit): Promise<void> {
    const { itself: commit = given, parents } = await this.directory.relativesOf(given);
    if (uuidOf(commit) !== uuidOf(given)) await this.leave(given, commit);
    const late = laterParents(commit, parents);
    for (const start of late.length > 0 ? late : [commit]) await this.moveChildren(start, [start]);
  }

  /** `path` keeps a forced push, after which two commits may each follow the other, from going round for ever. */
  private async moveChildren(parent: Commit, path: readonly Commit[]): Promise<void> {
    for (const child of (await this.directory.relativesOf(parent)).children) {
      if (uuidOf(child) > uuidOf(parent) || path.some((earlier) => isSameCommit(earlier, child))) continue;
      await this.move(child, uuidOf(parent) + 1, path);
    }
  }

  /** Leaving the old place comes last, since that is how another try finds the work. */
  private async move(commit: Commit, earliest: number, path: readonly Commit[]): Promise<void> {
    const held = knownIn(await this.journal.read(commitStream(commit)), commit);
    if (!held) return;
    const registration = {
      commit,
      follows: held.follows,
      ...(held.state === 'checked' && { isChecked: true as const }),
    };
    const placed = await takeFirstPlace(this.journal, this.directory, registration, placesFrom(earliest));
    // An upload that is under way either sees the new place, or has its run and its commit seen here.
    await this.directory.catchUp(placed.position);
    const moved = placed.commit;
    await this.moveChildren(moved, [...path, moved]);
    await this.leave(commit, moved);
  }

  private async leave(commit: Commit, moved: Commit): Promise<void> {
    for (const run of await this.directory.runsAt(commit)) await this.moveRun(run, commit, moved);
    await this.journal.decide<CommitMoved>(
      commitStream(commit),
      (history) =>
        moveIn(history, commit) ?? {
          type: 'CommitMoved',
          data: { commit, follows: knownIn(history, commit)?.follows, to: uuidOf(moved) },
        },
    );
    await this.directory.catchUp(await this.journal.log.head());
  }

  private async moveRun(run: RetractedRun, from: Commit, to: Commit): Promise<void> {
    const upload = await this.journal.readUpload(run.stream, run.uploadId);
    const isMoving = (commit: Commit): boolean =>
      commit.repository_id === from.repository_id && isSameCommit(commit, from);
    if (!upload.data.commits.some(isMoving)) return;
    const body = await upload.loadAttachment();
    const commits = upload.data.commits.map((commit) => (isMoving(commit) ? to : commit));
    for (let copy, { timestamp } = upload.data; !copy; timestamp++) {
      const data = { ...upload.data, commits, timestamp };
      copy = await this.journal.decideIfNeeded<UploadReceived>(
        runStream(data),
        (history) => (history.length === 0 ? { type: 'UploadReceived', data } : repeatOf(history, data)?.upload),
        body,
      );
    }
    await applyToRuns(this.journal, 'RunRetracted', MOVED, [run]);
  }
}

function laterParents(commit: Commit, parents: readonly Commit[]): Commit[] {
  return parents.filter((parent) => parent.branch === commit.branch && uuidOf(parent) >= uuidOf(commit));
}
