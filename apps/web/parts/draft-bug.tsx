import type { VNode } from 'preact';
import type { BugSelection } from '@libs/api/bug-trackers';
import { requestTo } from '@libs/api/requests';
import { DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { api } from '../data/api';
import { useScope } from '../data/scope';
import { useLoad } from '../data/use-load';

/** A link to the form of each of the project's trackers, filled in. */
export function DraftBug({ selection }: { selection: BugSelection }): VNode {
  const { branch, chosen, project } = useScope();
  // Without a branch the server looks at main, whatever the project's default is.
  const body = { ...selection, project: chosen.project, branch: branch === DEFAULT_BRANCH ? chosen.branch : branch };
  const { data: drafts, error } = useLoad(JSON.stringify(body), async (signal) => {
    const { bug_trackers = [] } = await api(requestTo('GET /api/site'), signal);
    const trackers = bug_trackers.filter((one) => !one.project || project?.repositories.includes(one.project));
    const draft = (name: string): Promise<{ url: string }> =>
      api(requestTo('PUT /api/bug-trackers/:name/create-bug', { path: { name }, body }), signal);
    return Promise.all(trackers.map(async ({ name }) => ({ name, ...(await draft(name)) })));
  });
  if (error) return <span class="quiet">No bug can be drafted: {error.message}</span>;
  if (drafts?.length === 0)
    return (
      <span class="quiet">
        To draft a bug from here, add <code>bugTrackers</code> to the server's configuration.
      </span>
    );
  return (
    <>
      {drafts?.map(({ name, url }) => (
        <a class="button" href={url} target="_blank" rel="noreferrer">
          Draft a bug in {name}
        </a>
      ))}
    </>
  );
}
