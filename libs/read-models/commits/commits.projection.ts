import { uuidOf } from '@libs/domain/commits/commit';
import { referenceKeys } from '@libs/domain/commits/references';
import type { ReadModel } from '../read-model';
import { branches, branchTimeline, commitReferences, commitsByUuid, repositories } from './commits.tables';

export const commits: ReadModel = {
  name: 'commits',
  version: 1,
  step: 'commit-identifiers',
  tables: [repositories, branches, commitsByUuid, branchTimeline, commitReferences],
  async onEvent(event, { batch }) {
    if (event.type !== 'CommitRegistered') return;
    const { commit } = event.data;
    const line = { repository: commit.repository_id, branch: commit.branch };
    const key = { ...line, uuid: uuidOf(commit) };
    await batch.putIfAbsent(repositories, { repository: line.repository });
    await batch.putIfAbsent(branches, line);
    batch.put(commitsByUuid, { ...key, commit });
    batch.put(branchTimeline, key);
    for (const reference of referenceKeys(commit)) {
      batch.put(commitReferences, { reference, ...key, position: event.position });
    }
  },
};
