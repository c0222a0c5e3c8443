import { Query, QueryHandler } from '@nestjs/cqrs';
import type { SuiteListing } from '@libs/api/catalogue';
import { partitionOf } from '@libs/domain/commits/branches';
import type { ConfigurationFilter } from '@libs/domain/configurations/configuration-filter';
import { NotFound } from '@libs/support/errors';
import { ReadViews } from '../read-view';
import { inProject } from '../shared/projects/project-views';
import { findConfigurations, suitesToSearch } from '../shared/runs/configurations';

export class ListSuites extends Query<SuiteListing> {
  constructor(readonly parameters: ConfigurationFilter & { suite?: string[]; branch?: string[]; project?: string }) {
    super();
  }
}

@QueryHandler(ListSuites)
export class ListSuitesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(query: ListSuites): Promise<SuiteListing> {
    const [view, parameters] = await inProject(await this.views.current(), query.parameters);
    const found = await findConfigurations(view, partitionOf(parameters.branch?.[0]), parameters);
    const wanted = new Set(suitesToSearch(found, parameters.suite));
    const listing = found
      .map(({ configuration, suites }): SuiteListing[0] => [configuration, suites.filter((suite) => wanted.has(suite))])
      .filter(([, suites]) => suites.length > 0);
    if (listing.length > 0) return listing;
    const hint = parameters.recent === false ? '' : '. For configurations idle for two weeks, add recent=false';
    throw new NotFound(`No suite matches the query${hint}`);
  }
}
