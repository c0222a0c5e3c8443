import { uuidOf } from '@libs/domain/commits/commit';
import { referenceKeys } from '@libs/domain/commits/references';
import type { ReadModel } from '../read-model';
import {
  branches,
  branchTimeline,
  commitReferences,
  commitsByUuid,
  repositories,
  uncheckedCommits,
} from './commits.tables';

export const commits: ReadModel = {
  name: 'commits',
  version: 2,
  step: 'commit-identifiers',
  tables: [repositories, branches, commitsByUuid, branchTimeline, commitReferences, uncheckedCommits],
  async onEvent(event, { batch }) {
    if (event.type !== 'CommitRegistered' && event.type !== 'CommitNotFound') return;
    const { commit } = event.data;
    const line = { repository: commit.repository_id, branch: commit.branch };
    const key = { ...line, uuid: uuidOf(commit) };
    const state = event.type === 'CommitNotFound' ? 'unknown' : event.data.isChecked ? 'checked' : 'open';
    for (const other of ['open', 'unknown']) {
      if (other === state) batch.put(uncheckedCommits, { ...key, state });
      else if (event.revision > 0) batch.delete(uncheckedCommits, { ...key, state: other });
    }
    if (event.type === 'CommitNotFound') return;

    await batch.putIfAbsent(repositories, { repository: line.repository });
    await batch.putIfAbsent(branches, line);
    batch.put(commitsByUuid, { ...key, commit });
    batch.put(branchTimeline, key);
    for (const reference of referenceKeys(commit)) {
      batch.put(commitReferences, { reference, ...key, position: event.position });
    }
  },
};
