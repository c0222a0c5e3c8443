import { isObject } from '@libs/support/json/values';
import type { CiBuild } from './ci';
import { branchName } from './refs';
import { isSet } from './variables';

/** The event alone tells of a pull request behind some triggers, and of what was pushed. */
export function readGitHubEvent(event: unknown): CiBuild {
  return { defaultBranch: textAt(event, 'repository', 'default_branch'), ...triggerOf(event) };
}

function triggerOf(event: unknown): CiBuild {
  if (!isObject(event)) return {};
  const { pull_request: pull, issue, workflow_run: run, merge_group: group, commits } = event;
  if (isObject(pull)) return pullOf(pull);
  if (at(issue, 'pull_request')) return { pullRequest: textAt(issue, 'number') };
  if (textAt(run, 'event')?.startsWith('pull_request')) {
    // The list is empty for a pull request from a fork.
    const listed = pullOf(at(run, 'pull_requests', '0'));
    const branch = textAt(run, 'head_branch') ?? listed.branch;
    const head = textAt(run, 'head_sha') ?? listed.head;
    return { ...listed, pullRequest: listed.pullRequest ?? branch ?? 'unknown', branch, head };
  }
  // A group's head_sha is the queue's merge, not the pull request's own commit.
  if (isObject(group)) return { target: branchName(textAt(group, 'base_ref')), base: textAt(group, 'base_sha') };
  const pushed = Array.isArray(commits) ? commits.flatMap(pushedCommit) : [];
  return { before: textAt(event, 'before'), pushed: pushed.length > 0 ? pushed : undefined };
}

function pullOf(pull: unknown): CiBuild {
  return {
    pullRequest: textAt(pull, 'number'),
    branch: textAt(pull, 'head', 'ref'),
    target: textAt(pull, 'base', 'ref'),
    head: textAt(pull, 'head', 'sha'),
    base: textAt(pull, 'base', 'sha'),
  };
}

function pushedCommit(commit: unknown): NonNullable<CiBuild['pushed']> {
  const hash = textAt(commit, 'id');
  const timestamp = Math.floor(Date.parse(textAt(commit, 'timestamp') ?? '') / 1000);
  if (!hash || Number.isNaN(timestamp)) return [];
  const author = textAt(commit, 'author', 'name');
  return [{ hash, timestamp, author, email: textAt(commit, 'author', 'email'), message: textAt(commit, 'message') }];
}

function at(json: unknown, ...path: string[]): unknown {
  return path.reduce((value, key) => (value as Record<string, unknown> | null | undefined)?.[key], json);
}

function textAt(json: unknown, ...path: string[]): string | undefined {
  const value = at(json, ...path);
  if (typeof value === 'number') return String(value);
  return isSet(value) ? value : undefined;
}
