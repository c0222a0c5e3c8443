import { href, requestTo } from '@libs/api/requests';
import type { ListedRun } from '@libs/api/runs';
import type { AskedConfiguration } from '@libs/api/verdicts';
import { dottedVersion } from '@libs/domain/configurations/version';
import { queryOfRun } from '@libs/domain/uploads/run-address';
import type { ApiClient } from '../api-client';
import type { CiBuild } from '../ci/ci-build';
import type { ChangeFields } from './describe-change';
import type { CheckOutcome } from './judge-run';

export interface PageLink {
  title: string;
  url: string;
}

/** The page of the commit's run if that was uploaded, and else of its pull request or branch. */
export async function pageLinkOf(
  client: ApiClient,
  checked: CheckOutcome,
  { change }: ChangeFields,
  { version, ...configuration }: AskedConfiguration,
  build: CiBuild,
): Promise<PageLink> {
  const { suite } = checked;
  const [project, branch] = [checked.history[0]?.project, change.branches[0]];
  const query = {
    ...configuration,
    version: typeof version === 'number' ? dottedVersion(version) : version,
    project,
    branch,
    ref: change.commit,
    recent: false,
  };
  const request = requestTo('GET /api/runs/:suite', { path: { suite }, query });
  // A link is never worth another exit code.
  const runs = (change.commit && (await client.find(request).catch(() => undefined))) || [];
  const own = ownRun(runs, checked, build);
  const run = own ?? runs.at(-1);
  const link = (title: string, page: string, values: object): PageLink => ({
    title,
    url: client.urlOf(href(page, { project: run?.project ?? project, branch, ...values })),
  });
  // Without a time, the page opens the worst of the commit's runs, which by then may include this one.
  if (run) return link('Run', '/run', { suite, ...queryOfRun(run.configuration, run.uuid, own?.start_time) });
  if (!branch) return link('Latest runs', '/investigate', { suite });
  return link(branch.startsWith('pull/') ? 'Pull request' : 'Branch', '/pull', {});
}

/** Another shard's run may be green, so one is taken only if its failures and its job agree with this report's. */
function ownRun(runs: readonly ListedRun[], { failures }: CheckOutcome, build: CiBuild): ListedRun | undefined {
  const alike = runs.filter(({ stats }) => stats.tests_unexpected_failed === failures.length);
  const ofJob = alike.filter(({ job, attempt }) => job === build.job && attempt === build.attempt);
  return ofJob.length === 1 ? ofJob[0] : undefined;
}

export const linkLine = ({ title, url }: PageLink): string => `${title}: ${url}`;

/** A query has no bracket or space that could end the link. */
export const linkMarkdown = ({ title, url }: PageLink): string[] => ['', `[${title} in resultsdb](<${url}>)`];
