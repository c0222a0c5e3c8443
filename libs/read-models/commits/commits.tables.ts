import type { Commit } from '@libs/domain/commits/commit';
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

/** The commits of all repositories in one order, and nothing more: a summary counts hundreds of them. */
export const branchTimeline: Table<{ branch: string; uuid: number; repository: string }> = {
  name: 'branch_timeline',
  key: { branch: 'text', uuid: 'integer', repository: 'text' },
  value: {},
};

/** Rows are never removed: one may point at a commit that has since been replaced, so readers check. */
export const commitReferences: Table<{ reference: string } & Line & { uuid: number }, { position: string }> = {
  name: 'commit_references',
  key: { reference: 'text', repository: 'text', branch: 'text', uuid: 'integer' },
  value: { position: 'text' },
};

/**
 * Commits that source control has not confirmed: it has not been asked yet ("open"), or does not have them ("unknown").
 * A commit in neither state has all the commits since the one before it registered.
 */
export const uncheckedCommits: Table<{ repository: string; state: string; branch: string; uuid: number }> = {
  name: 'unchecked_commits',
  key: { repository: 'text', state: 'text', branch: 'text', uuid: 'integer' },
  value: {},
};
