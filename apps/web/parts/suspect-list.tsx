import type { ComponentChildren, VNode } from 'preact';
import type { Suspects } from '@libs/api/analysis';
import { counted } from '@libs/support/wording';
import { CommitLine } from './commit-links';
import { Some } from './lists';

/** Newest first. The children follow the count. */
export function SuspectList({
  of: { commits, more_commits, may_miss_commits, unregistered_commits = [] },
  noun = 'suspect',
  children,
}: {
  of: Suspects;
  noun?: string;
  children?: ComponentChildren;
}): VNode {
  const hasRepositories = new Set(commits.map(({ repository_id }) => repository_id)).size > 1;
  const suspects = [...commits.toReversed(), ...unregistered_commits];
  return (
    <>
      <p class="quiet">
        {more_commits && 'Over '}
        {counted(suspects.length, noun)}
        {may_miss_commits && ', and some may be missing'}. {children}
      </p>
      <Some of={suspects} first={4}>
        {(suspect) =>
          typeof suspect === 'string' ? (
            <>
              <span class="code">{suspect.slice(0, 12)}</span>{' '}
              <span class="quiet">Never tested, and known only by its hash</span>
            </>
          ) : (
            <>
              {hasRepositories && `${suspect.repository_id} `}
              <CommitLine commit={suspect} />
            </>
          )
        }
      </Some>
    </>
  );
}
