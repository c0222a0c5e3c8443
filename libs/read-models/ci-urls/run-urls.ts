import type { ConfigurationAndSuite, RunUrls } from '@libs/api/ci-urls';
import { type BuildbotKind, type CiLinks, withBuildbotPages } from '@libs/domain/uploads/ci-links';
import { readAll, type TableReader } from '@libs/read-store/read-store';
import type { ReadView } from '../read-view';
import { suitesToSearch } from '../shared/runs/configurations';
import { type RunParameters, selectionOf } from '../shared/runs/run-selection';
import { type StreamedGroup, type StreamedGroups, streamHistories } from '../shared/runs/stream-histories';
import { buildbotPageUrls, runLinks, type StoredLinks } from './ci-urls.projection';

const DEFAULT_LIMIT = 100;

export async function* streamRunUrls(
  view: ReadView,
  parameters: RunParameters & { suite?: string[] },
): StreamedGroups<RunUrls, ConfigurationAndSuite> {
  const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
  const linksOf = await linkResolver(view.tables);
  for (const suite of suitesToSearch(selection.configurations, parameters.suite)) {
    const groups = streamHistories(view.tables, selection, suite, {
      table: runLinks,
      pick({ uuid, startTime, links }) {
        const resolved = linksOf(links);
        return resolved && { uuid, start_time: startTime, ...resolved };
      },
    });
    for await (const { configuration, pages } of groups)
      yield { configuration: Object.assign({ suite }, configuration), pages };
  }
}

/** Pages are joined in only now, so that a run has them however long after it they were learnt. */
async function linkResolver(tables: TableReader): Promise<(stored: StoredLinks) => CiLinks | undefined> {
  const rows = await readAll(tables, buildbotPageUrls);
  const masters = new Set(rows.map(({ master }) => master));
  const pages = new Map(rows.map(({ master, kind, name, url }) => [JSON.stringify([master, kind, name]), url]));
  return ({ buildbot, ...own }) => {
    if (!buildbot) return own;
    if (!masters.has(buildbot.master) && !own.build) return undefined;
    const page = (kind: BuildbotKind): string | undefined =>
      pages.get(JSON.stringify([buildbot.master, kind, buildbot[kind]]));
    return { ...own, ...withBuildbotPages(own, buildbot.build, { queue: page('builder'), worker: page('worker') }) };
  };
}

/** The distinct links of one kind in a group, the newest run's last. */
export async function linksIn({ pages }: StreamedGroup<RunUrls>, kind: keyof CiLinks): Promise<string[]> {
  const links = new Set<string>();
  for await (const rows of pages) {
    for (const link of rows.flatMap((row) => row[kind] ?? [])) {
      links.delete(link);
      links.add(link);
    }
  }
  return [...links];
}
