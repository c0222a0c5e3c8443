import { canonicalBranch } from '@libs/domain/commits/branches';

export interface Trailers {
  identifier?: string;
  /** Of the identifier. */
  branch?: string;
  revision?: number;
}

/** The last of each counts, and only at the start of a line: a revert or a cherry-pick quotes another commit's. */
export function trailersOf(message: string): Trailers {
  const link = [
    ...message.matchAll(/^(?:Canonical link: https?:\/\/[^/\s]+\/|Identifier: )((?:\d+\.)?\d+)@(\S+)/gm),
  ].at(-1);
  const svn = [...message.matchAll(/^git-svn-id: \S+@([1-9]\d{0,9})\b/gm)].at(-1);
  const branch = link && canonicalBranch(link[2]!);
  return { identifier: link && `${link[1]}@${branch}`, branch, revision: svn && Number(svn[1]) };
}
