import type { CiLinks } from '@libs/domain/ci-links';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { suitesToSearch } from '../catalogue/configurations';
import type { ReadView } from '../read-view';
import { readHistories } from '../runs/read-histories';
import { type RunParameters, selectionOf } from '../runs/run-selection';
import { runLinks } from './ci-urls.projection';

const DEFAULT_LIMIT = 100;

export interface RunUrls {
  configuration: Configuration & { suite: string };
  urls: (CiLinks & { uuid: number; start_time: number; end_time?: number })[];
}

export async function readRunUrls(
  view: ReadView,
  parameters: RunParameters & { suite?: string[] },
): Promise<RunUrls[]> {
  const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
  const bySuite = suitesToSearch(selection.configurations, parameters.suite).map(async (suite) => {
    const groups = await readHistories(view.tables, selection, suite, {
      table: runLinks,
      pick: ({ uuid, startTime, links }) => ({ uuid, start_time: startTime, ...links }),
    });
    return groups.map(({ configuration, results }) => ({ configuration: { ...configuration, suite }, urls: results }));
  });
  return (await Promise.all(bySuite)).flat();
}
