import type { Configuration } from './configurations/configuration';
import { type ConfigurationFilter, namesExactly } from './configurations/configuration-filter';
import { NotFound, quote } from './errors';
import type { JsonObject } from './json/values';

export interface CiLinks {
  build?: string;
  queue?: string;
  worker?: string;
}

/** A Buildbot build page. The address of its queue is the part before `/builds`. Versions up to 0.8 have no `#`. */
const BUILDBOT_BUILD = /^(?<queue>(?<master>https?:\/\/[^#?]+?)\/(?<modern>#\/)?builders\/[^/]+)\/builds\/\d+\/?$/;

/** What a run's `details` say about its place in CI, or why they cannot be used. */
export function ciLinksOf(details: JsonObject): CiLinks | { problem: string } {
  const { link, 'buildbot-master': master, 'buildbot-worker': worker } = details;
  if (link == null || link === '') {
    if (master == null || master === '') return {};
    return { problem: `The Buildbot master ${quote(master)} is unknown, and details.link is not set` };
  }
  if (typeof link !== 'string') return { problem: `details.link must be a string, but got ${quote(link)}` };
  const buildbot = BUILDBOT_BUILD.exec(link)?.groups;
  if (!buildbot) return { build: link };
  // Later versions address a worker by a number that only the master knows.
  const hasWorkerPage = !buildbot.modern && typeof worker === 'string' && worker !== '';
  return {
    build: link,
    queue: buildbot.queue,
    ...(hasWorkerPage && { worker: `${buildbot.master}/buildslaves/${encodeURIComponent(worker.toWellFormed())}` }),
  };
}

/** The one address that a redirect's query leads to. A configuration that it names exactly beats those it also matches. */
export function onlyLink(
  kind: keyof CiLinks,
  filter: ConfigurationFilter,
  candidates: readonly { configuration: Configuration; url: string }[],
): string {
  const exact = candidates.filter(({ configuration }) => namesExactly(filter, configuration));
  const [url, another] = new Set((exact.length > 0 ? exact : candidates).map((candidate) => candidate.url));
  if (url === undefined) throw new NotFound(`No ${kind} link matches the query`);
  if (another !== undefined) throw new NotFound(`Several ${kind} links match the query, but it must lead to one`);
  return url;
}
