import { isDeepStrictEqual } from 'node:util';
import { isRevert } from '@libs/domain/commits/ancestry';
import { type Commit, isSameCommit, uuidOf } from '@libs/domain/commits/commit';
import { referenceKeys } from '@libs/domain/commits/references';
import { atPlace, isCommitReport, type KnownCommit } from '@libs/domain/commits/same-second';
import type { Position } from '@libs/event-log/event-log';
import type { Batch } from '@libs/read-store/batch';
import type { ReadModel } from '../read-model';
import { lineOf } from '../shared/commits/ancestry';
import {
  branches,
  branchTimeline,
  commitChildren,
  commitReferences,
  commitReports,
  commitRuns,
  commitsByHash,
  commitsByUuid,
  repositories,
  reverts,
  uncheckedCommits,
} from './commits.tables';

export const commits: ReadModel = {
  name: 'commits',
  version: 5,
  step: 'commit-identifiers',
  tables: [
    repositories,
    branches,
    commitReports,
    commitRuns,
    commitsByUuid,
    branchTimeline,
    commitReferences,
    commitsByHash,
    commitChildren,
    reverts,
    uncheckedCommits,
  ],
  async onEvent(event, { batch, places }) {
    if (!isCommitReport(event)) return;
    const { commit } = event.data;
    const before = listingsOf(await places.around(commit, event.position));
    const after = listingsOf(await places.around(commit, event.position, event));
    await places.add(event, event.position);
    const isIn = (others: Listing[], one: Listing): boolean => others.some((other) => isDeepStrictEqual(one, other));
    for (const old of before) if (!isIn(after, old)) remove(old, batch);
    for (const listing of after) {
      // A reference means the commit that was reported last.
      if (!isIn(before, listing) || isSameCommit(listing.commit, commit)) await put(listing, event.position, batch);
    }
  },
};

/** A commit at one place. */
interface Listing {
  commit: Commit;
  parents: string[];
  state: KnownCommit['state'];
}

function listingsOf(known: readonly KnownCommit[]): Listing[] {
  return known.flatMap(({ commit, places, follows, state }) => {
    const parents = [...(commit.parents ?? []), ...(follows ? [follows] : [])];
    return places.map((place) => ({ commit: atPlace(commit, place), parents, state }));
  });
}

async function put({ commit, parents, state }: Listing, position: Position, batch: Batch): Promise<void> {
  const line = lineOf(commit);
  const key = { ...line, uuid: uuidOf(commit) };
  await batch.putIfAbsent(repositories, { repository: line.repository });
  await batch.putIfAbsent(branches, line);
  batch.put(commitsByUuid, { ...key, commit });
  batch.put(branchTimeline, key);
  for (const reference of referenceKeys(commit)) batch.put(commitReferences, { reference, ...key, position });
  if (commit.hash) batch.put(commitsByHash, { ...key, hash: commit.hash });
  for (const parent of parents) batch.put(commitChildren, { ...key, parent });
  if (isRevert(commit)) batch.put(reverts, key);
  if (state !== 'checked') batch.put(uncheckedCommits, { ...key, state });
}

function remove({ commit, parents, state }: Listing, batch: Batch): void {
  const key = { ...lineOf(commit), uuid: uuidOf(commit) };
  for (const table of [commitsByUuid, branchTimeline, reverts]) batch.delete(table, key);
  batch.delete(uncheckedCommits, { ...key, state });
  for (const parent of parents) batch.delete(commitChildren, { ...key, parent });
}
