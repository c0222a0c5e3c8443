import { Query, QueryHandler } from '@nestjs/cqrs';
import { type Share, Summary, weighCommits } from '@libs/domain/classification/summary';
import { branchOf, partitionOf } from '@libs/domain/commits/branches';
import { selectorOf } from '@libs/domain/commits/commit-selector';
import { InvalidInput, quote } from '@libs/support/errors';
import { ReadViews } from '../read-view';
import { streamTestHistory } from '../shared/blocks/test-history';
import { neighbourhoodOf } from '../shared/commits/neighbourhood';
import { boundOf } from '../shared/commits/uuid-bounds';
import { inProject } from '../shared/projects/project-views';
import { findConfigurations } from '../shared/runs/configurations';
import { ALL_TIME, type RunParameters, type RunSelection } from '../shared/runs/run-selection';

const DEFAULT_REACH = 100;
const RUNS_PER_COMMIT = 4;

export class SummariseTest extends Query<Record<string, Share>> {
  /** `limit` counts commits here, not runs. */
  constructor(
    readonly suite: string,
    readonly test: string,
    readonly parameters: RunParameters & { include_expectations?: boolean },
  ) {
    super();
  }
}

@QueryHandler(SummariseTest)
export class SummariseTestHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(query: SummariseTest): Promise<Record<string, Share>> {
    const [view, parameters] = await inProject(await this.views.current(), query.parameters);
    const { limit: reach = DEFAULT_REACH, include_expectations: splitByExpectation = false } = parameters;
    const branch = partitionOf(parameters.branch?.[0]);
    const anchor = await boundOf(view, selectorOf(parameters, ''), 'highest');
    const [neighbourhood, configurations] = await Promise.all([
      neighbourhoodOf(view, branchOf(branch), anchor?.first, reach + 1),
      findConfigurations(view, branch, parameters),
    ]);
    const weights = weighCommits(neighbourhood, reach);
    const uuids = [...weights.keys()].sort((a, b) => a - b);
    const selection: RunSelection = {
      branch,
      configurations,
      filter: parameters,
      uuids: { min: uuids[0] ?? 0, max: uuids.at(-1) ?? -1 },
      times: ALL_TIME,
      order: 'commit',
      limit: RUNS_PER_COMMIT * (reach + 1),
    };
    const wanted = { suite: query.suite, test: query.test, isShortRange: true };
    const groups = streamTestHistory(view.tables, selection, wanted, ({ actual, expected }, { uuid }) => ({
      actual,
      expected,
      weight: weights.get(uuid) ?? 0,
    }));
    const tally = new Summary(view.classifier);
    for await (const { pages } of groups)
      for await (const results of pages) for (const result of results) tally.add(result);
    const summary = tally.shares(splitByExpectation);
    // All zeros would read as "always fails", and EWS would then excuse every new failure.
    if (!summary) throw new InvalidInput(`${quote(query.test)} has no results within ${reach} commits to summarise`);
    return summary;
  }
}
