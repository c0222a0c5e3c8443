import { type Commit, secondsOfUuid, uuidOf } from '@libs/domain/commits/commit';
import type { CommitReport } from '@libs/domain/commits/same-second';
import type { Table } from '@libs/read-store/table';

/** A line of history: one branch of one repository. */
export interface Line {
  repository: string;
  branch: string;
}

export const repositories: Table<{ repository: string }> = {
  name: 'repositories',
  key: { repository: 'text' },
  value: {},
};

export const branches: Table<Line> = { name: 'branches', key: { repository: 'text', branch: 'text' }, value: {} };

export const commitsByUuid: Table<Line & { uuid: number }, { commit: Commit }> = {
  name: 'commits',
  key: { repository: 'text', branch: 'text', uuid: 'integer' },
  value: { commit: 'json' },
};

export type Second = Line & { second: number };

export function secondOf(commit: Commit): Second {
  return { repository: commit.repository_id, branch: commit.branch, second: secondsOfUuid(uuidOf(commit)) };
}

/** All that events have said of the commits of each second. Their places and facts follow from it. */
export const commitReports: Table<Second & { position: string }, { report: CommitReport }> = {
  name: 'commit_reports',
  key: { repository: 'text', branch: 'text', second: 'integer', position: 'text' },
  value: { report: 'json' },
};

/** The streams with runs on the commits of each second, which go with a commit when it gets a better place. */
export const commitRuns: Table<Second & { stream: string }> = {
  name: 'commit_runs',
  key: { repository: 'text', branch: 'text', second: 'integer', stream: 'text' },
  value: {},
};

/** The commits of all repositories in one order, and nothing more: a summary counts hundreds of them. */
export const branchTimeline: Table<{ branch: string; uuid: number; repository: string }> = {
  name: 'branch_timeline',
  key: { branch: 'text', uuid: 'integer', repository: 'text' },
  value: {},
};

/** Rows are never removed: one may point at a commit that has since moved, so readers check. */
export const commitReferences: Table<{ reference: string } & Line & { uuid: number }, { position: string }> = {
  name: 'commit_references',
  key: { reference: 'text', repository: 'text', branch: 'text', uuid: 'integer' },
  value: { position: 'text' },
};

/** Where a commit is on each branch that has it. As with references, readers check that it is still there. */
export const commitsByHash: Table<{ repository: string; hash: string; branch: string }, { uuid: number }> = {
  name: 'commits_by_hash',
  key: { repository: 'text', hash: 'text', branch: 'text' },
  value: { uuid: 'integer' },
};

/** The places of the commits that must come after a hash, which may not be registered itself. */
export const commitChildren: Table<Line & { parent: string; uuid: number }> = {
  name: 'commit_children',
  key: { repository: 'text', branch: 'text', parent: 'text', uuid: 'integer' },
  value: {},
};

export const reverts: Table<Line & { uuid: number }> = { name: 'reverts', key: commitsByUuid.key, value: {} };

/**
 * Commits that source control has not confirmed: it has not been asked yet ("open"), or does not have them ("unknown").
 * A commit in neither state has all the commits since the one before it registered.
 */
export const uncheckedCommits: Table<{ repository: string; state: string; branch: string; uuid: number }> = {
  name: 'unchecked_commits',
  key: { repository: 'text', state: 'text', branch: 'text', uuid: 'integer' },
  value: {},
};
