import type { VNode } from 'preact';
import type { Commit } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { useLinks } from '../data/links';

export const subjectOf = ({ message = '' }: Commit): string => message.trim().split('\n', 1)[0]!.slice(0, 200);

export function CommitLink({ commit }: { commit?: Commit }): VNode {
  const { commitLink } = useLinks();
  return commit ? (
    <a class="code" href={commitLink(commit)}>
      {commitName(commit)}
    </a>
  ) : (
    <span class="quiet">…</span>
  );
}

export function CommitLine({ commit }: { commit?: Commit }): VNode {
  return (
    <>
      <CommitLink commit={commit} /> {commit && subjectOf(commit)}{' '}
      {commit?.author && <span class="quiet author">by {commit.author.name}</span>}
    </>
  );
}
