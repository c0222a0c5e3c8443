import type { VNode } from 'preact';
import type { ListedArchive } from '@libs/api/archives';
import { requestTo } from '@libs/api/requests';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { isObject } from '@libs/support/json/values';
import { isWebAddress, useLinks, useRunQuery } from '../data/links';
import { useApi } from '../data/use-load';

interface RunLinksProps {
  suite: string;
  configuration: Configuration;
  run: { uuid: number; start_time: number };
  isOnItsPage?: boolean;
}

export function useArchiveOfRun(
  suite: string,
  configuration: Configuration,
  run: RunLinksProps['run'],
): ListedArchive | undefined {
  const query = { suite, ...useRunQuery(configuration, run.uuid), limit: 100 };
  const archives = useApi(requestTo('GET /api/archives', { query })).data;
  // An archive is often sent with a later time than its run.
  return archives?.find(({ start_time }) => start_time >= run.start_time) ?? archives?.at(-1);
}

/** Links to a run's page, and to its build and archive if it has them. */
export function RunLinks({ suite, configuration, run, isOnItsPage }: RunLinksProps): VNode {
  const query = { suite, ...useRunQuery(configuration, run.uuid) };
  const urls = useApi(
    requestTo('GET /api/urls', {
      query: { ...query, after_time: run.start_time || undefined, before_time: run.start_time || undefined },
    }),
  );
  const archive = useArchiveOfRun(suite, configuration, run);
  const { oneRunLink } = useLinks();
  const routes = useApi(archive && requestTo('GET /archive-routes')).data;
  const route = routes?.[suite] ?? routes?.default;
  const { path = '', label = 'Archive', enabled = true } = isObject(route) ? route : {};
  const build = urls.data?.[0]?.urls[0]?.build;
  return (
    <>
      {!isOnItsPage && <a href={oneRunLink(suite, configuration, run)}>All tests</a>}
      {build &&
        (isWebAddress(build) ? (
          <a href={build} rel="noreferrer">
            Build
          </a>
        ) : (
          <span class="quiet">Build: {build}</span>
        ))}
      {archive && enabled !== false && <a href={archive.path + String(path)}>{String(label)}</a>}
    </>
  );
}
