import { href, requestTo } from '@libs/api/requests';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { commitPageBeside } from '@libs/domain/commits/commit-page';
import { useScope } from '../data/scope';
import { useApi } from '../data/use-load';

/** Gives a commit's page in source control: by the server's configuration, or else by the links to the latest builds. */
export function useSourceLinks(): (commit: Commit) => string | undefined {
  const { asked, chosen } = useScope();
  const configured = useApi(requestTo('GET /api/site'), { isFixed: true }).data?.linked_repositories;
  const urls = useApi(requestTo('GET /api/urls', { query: { ...asked, recent: false, limit: 1 } }), { isFixed: true });
  const builds = (urls.data ?? []).flatMap((one) => one.urls[0]?.build ?? []);
  return (commit) => {
    const { repository_id, branch } = commit;
    return configured?.includes(repository_id)
      ? href('/commit/info', { project: chosen.project, repository_id, branch, uuid: uuidOf(commit) })
      : builds.map((build) => commitPageBeside(build, commit)).find(Boolean);
  };
}
