import type { CiLinks } from '@libs/domain/ci-links';
import { suitesToSearch } from '../catalogue/configurations';
import type { ReadView } from '../read-view';
import { type RunParameters, selectionOf } from '../runs/run-selection';
import { type StreamedGroup, type StreamedGroups, streamHistories } from '../runs/stream-histories';
import { runLinks } from './ci-urls.projection';

const DEFAULT_LIMIT = 100;

export type RunUrls = CiLinks & { uuid: number; start_time: number; end_time?: number };

/** Each configuration has `suite` among its fields. */
export async function* streamRunUrls(
  view: ReadView,
  parameters: RunParameters & { suite?: string[] },
): StreamedGroups<RunUrls> {
  const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
  for (const suite of suitesToSearch(selection.configurations, parameters.suite)) {
    const groups = streamHistories(view.tables, selection, suite, {
      table: runLinks,
      pick: ({ uuid, startTime, links }) => ({ uuid, start_time: startTime, ...links }),
    });
    for await (const { configuration, pages } of groups)
      yield { configuration: Object.assign({ suite }, configuration), pages };
  }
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
