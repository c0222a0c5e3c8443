import { Query, QueryHandler } from '@nestjs/cqrs';
import { partitionOf } from '@libs/domain/commits/branches';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { type ConfigurationFilter, matchesSdk } from '@libs/domain/configurations/configuration-filter';
import { readAll } from '@libs/read-store/read-store';
import { findConfigurations, suitesToSearch } from '../catalogue/configurations';
import { ReadViews } from '../read-view';
import { queueLinks } from './ci-urls.projection';

const DEFAULT_LIMIT = 100;

export interface QueueUrl {
  configuration: Configuration & { suite: string };
  url: string;
}

export class FindQueueUrls extends Query<QueueUrl[]> {
  constructor(readonly parameters: ConfigurationFilter & { suite?: string[]; branch?: string[]; limit?: number }) {
    super();
  }
}

@QueryHandler(FindQueueUrls)
export class FindQueueUrlsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindQueueUrls): Promise<QueueUrl[]> {
    const view = await this.views.current();
    const branch = partitionOf(parameters.branch?.[0]);
    const configurations = await findConfigurations(view, branch, parameters);
    const bySuite = suitesToSearch(configurations, parameters.suite).map(async (suite) => {
      const queues = await readAll(view.tables, queueLinks, { where: { suite, branch } });
      return configurations
        .filter(({ suites }) => suites.includes(suite))
        .flatMap(({ id, configuration }) =>
          queues
            .filter(({ configurationId, sdk }) => configurationId === id && matchesSdk(parameters, sdk))
            .slice(-(parameters.limit ?? DEFAULT_LIMIT))
            .map(({ sdk, url }) => ({ configuration: { ...configuration, ...(sdk && { sdk }), suite }, url })),
        );
    });
    return (await Promise.all(bySuite)).flat();
  }
}
