import { InvalidInput } from '@libs/support/errors';

type Prefix = '' | 'after_' | 'before_';

/** The query parameters that choose commits, under their names in the API. */
export type CommitParameters = {
  [Name in `${Prefix}${'id' | 'ref' | 'repository_id' | 'branch'}`]?: string[];
} & { [Name in `${Prefix}${'uuid' | 'timestamp'}`]?: number[] } & { project?: string };

/** The parameters that share one prefix. At most one of `refs`, `uuids` and `timestamps` is set. */
export interface CommitSelector {
  refs?: string[];
  uuids?: number[];
  timestamps?: number[];
  repositories?: string[];
  branch?: string;
}

export function selectorOf(parameters: CommitParameters, prefix: Prefix): CommitSelector {
  const selector: CommitSelector = {
    refs: withoutBlanks(parameters[`${prefix}ref`]) ?? withoutBlanks(parameters[`${prefix}id`]),
    uuids: parameters[`${prefix}uuid`],
    timestamps: parameters[`${prefix}timestamp`]?.map(Math.round),
    repositories: withoutBlanks(parameters[`${prefix}repository_id`]),
    branch: parameters[`${prefix}branch`]?.[0] || parameters.branch?.[0],
  };
  if ([selector.refs, selector.uuids, selector.timestamps].filter(Boolean).length > 1) {
    throw new InvalidInput(`Give only one of ${prefix}ref (or ${prefix}id), ${prefix}uuid and ${prefix}timestamp`);
  }
  return selector;
}

function namesCommit({ refs, uuids, timestamps }: CommitSelector): boolean {
  return Boolean(refs ?? uuids ?? timestamps);
}

/** A repository by itself stands for its newest commit. */
export function isGiven(selector: CommitSelector): boolean {
  return namesCommit(selector) || selector.repositories !== undefined;
}

export type RunSelectors = { exact: CommitSelector } | { after: CommitSelector; before: CommitSelector };

/** On routes that return runs, a query names one commit or a range, never both. */
export function runSelectorsOf(parameters: CommitParameters): RunSelectors {
  const exact = selectorOf(parameters, '');
  const after = selectorOf(parameters, 'after_');
  const before = selectorOf(parameters, 'before_');
  if (!isGiven(after) && !isGiven(before)) return isGiven(exact) ? { exact } : { after, before };
  if (namesCommit(exact)) {
    throw new InvalidInput(
      'Give either one commit (ref, id, uuid, timestamp) or a range (after_…, before_…), not both',
    );
  }
  if (exact.repositories && !after.refs && !before.refs) {
    throw new InvalidInput(
      'With a range, repository_id says where to look up after_ref and before_ref, but neither is given',
    );
  }
  const scoped = (bound: CommitSelector): CommitSelector =>
    bound.refs ? { ...bound, repositories: bound.repositories ?? exact.repositories } : bound;
  return { after: scoped(after), before: scoped(before) };
}

export function withoutBlanks(values: readonly string[] | undefined): string[] | undefined {
  const given = values?.filter((value) => value !== '');
  return given?.length ? [...new Set(given)] : undefined;
}
