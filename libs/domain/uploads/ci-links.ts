import { NotFound, quote } from '@libs/support/errors';
import type { JsonObject } from '@libs/support/json/values';
import type { Configuration } from '../configurations/configuration';
import { type ConfigurationFilter, namesExactly } from '../configurations/configuration-filter';
import { LIMITS } from '../limits';

export interface CiLinks {
  build?: string;
  queue?: string;
  worker?: string;
}

/** A run's place in Buildbot, by name. Its pages go by numbers that only the master knows. */
export interface BuildbotPlace {
  master: string;
  builder?: string;
  worker?: string;
  build?: string;
}

export const BUILDBOT_KINDS = ['builder', 'worker'] as const;
export type BuildbotKind = (typeof BUILDBOT_KINDS)[number];

/** Bots name a master by its host, and some by its address. */
export function masterName(text: string): string {
  return text.replace(/^https?:\/\/|\/$/gi, '').toLowerCase();
}

export function buildbotPlaceOf(details: JsonObject): BuildbotPlace | undefined {
  const text = (key: string): string | undefined => {
    const value = typeof details[key] === 'number' ? String(details[key]) : details[key];
    return typeof value === 'string' && value !== '' && value.length <= LIMITS.nameLength
      ? value.toWellFormed()
      : undefined;
  };
  const master = text('buildbot-master');
  if (master === undefined) return undefined;
  return {
    master: masterName(master),
    builder: text('builder-name'),
    worker: text('buildbot-worker'),
    build: text('build-number'),
  };
}

/** The page of a builder or a worker. */
export function buildbotPage(masterUrl: string, kind: BuildbotKind, id: number): string {
  return `${masterUrl}/#/${kind}s/${id}`;
}

/** The run's own link outranks the master's build page. */
export function withBuildbotPages(
  own: CiLinks,
  build: string | undefined,
  pages: Pick<CiLinks, 'queue' | 'worker'>,
): CiLinks {
  const buildPage = pages.queue && build && `${pages.queue}/builds/${encodeURIComponent(build)}`;
  return { queue: pages.queue ?? own.queue, build: own.build ?? buildPage, worker: pages.worker ?? own.worker };
}

/** A Buildbot build page. The address of its queue is the part before `/builds`. Versions up to 0.8 have no `#`. */
const BUILDBOT_BUILD = /^(?<queue>(?<master>https?:\/\/[^#?]+?)\/(?<modern>#\/)?builders\/[^/]+)\/builds\/\d+\/?$/;

/** The links that follow from `details.link` alone, or why it cannot be used. */
export function ciLinksOf(details: JsonObject): CiLinks | { problem: string } {
  const { link, 'buildbot-worker': worker } = details;
  if (link == null || link === '') return {};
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

/** Such as `build_link` and `results_link`. */
export function countNamedLinks(details: JsonObject): number {
  return Object.entries(details).filter(([key, url]) => /.[_-]link$/.test(key) && typeof url === 'string' && url !== '')
    .length;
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
