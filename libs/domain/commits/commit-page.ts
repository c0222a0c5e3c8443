import type { Commit } from './commit';

/** The CIs whose builds live under the repository's own address, each with the path of a commit's page there. */
const BUILD_PAGES: [build: RegExp, commit: string][] = [
  [/^(https?:\/\/[^?#]+)\/actions\/runs\/\d+/, 'commit'],
  [/^(https?:\/\/[^?#]+)\/-\/(?:jobs|pipelines)\/\d+/, '-/commit'],
  [/^(https:\/\/bitbucket\.org\/[^?#]+)\/pipelines\/results\/\d+/, 'commits'],
];

/** A commit's page on GitHub, GitLab or Bitbucket, if the link to a build of its repository tells where that is. */
export function commitPageBeside(buildLink: string, { repository_id, hash }: Commit): string | undefined {
  for (const [build, path] of BUILD_PAGES) {
    const repository = build.exec(buildLink)?.[1];
    if (hash && repository?.toLowerCase().endsWith(`/${repository_id.toLowerCase()}`))
      return `${repository}/${path}/${encodeURIComponent(hash)}`;
  }
  return undefined;
}
