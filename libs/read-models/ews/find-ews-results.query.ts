import { Query, QueryHandler } from '@nestjs/cqrs';
import type { EwsHistory } from '@libs/api/ews';
import { partitionOf } from '@libs/domain/commits/branches';
import { readWhere } from '@libs/read-store/read-store';
import { InvalidInput, NotFound } from '@libs/support/errors';
import { readName } from '@libs/support/json/values';
import { sortedDistinct } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import { inProject } from '../shared/projects/project-views';
import { type CataloguedConfiguration, findConfigurations, historiesOf } from '../shared/runs/configurations';
import { ALL_TIME, type RunParameters } from '../shared/runs/run-selection';
import { ewsConfigurations, ewsResults, ewsTests, ewsUploads, kindOf } from './ews.projection';

const DEFAULT_LIMIT = 100;
const MOST_TESTS = 100;
const FLAKES_SHOWN_SECONDS = 90 * 86_400;

interface EwsParameters {
  suite?: string;
  flaky?: boolean;
  limit?: number;
}

export class FindEwsResults extends Query<EwsHistory[]> {
  constructor(readonly parameters: EwsParameters & RunParameters & { tests?: string[] }) {
    super();
  }
}

@QueryHandler(FindEwsResults)
export class FindEwsResultsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(query: FindEwsResults): Promise<EwsHistory[]> {
    const [view, parameters] = await inProject(await this.views.current(), query.parameters);
    const { after_time: after = ALL_TIME.min, before_time: before = ALL_TIME.max, limit = DEFAULT_LIMIT } = parameters;
    const tests = sortedDistinct(parameters.tests ?? []).filter((test) => test.trim() !== '');
    if (tests.length === 0 || tests.length > MOST_TESTS)
      throw new InvalidInput(`Give from 1 to ${MOST_TESTS} names as tests, not ${tests.length}`);
    const { suite, kind, shownSince } = scopeOf(parameters, view.now);
    const branch = partitionOf(parameters.branch?.[0]);
    const selected = (await findConfigurations(view, branch, parameters, ewsConfigurations)).filter(({ suites }) =>
      suites.includes(suite),
    );

    const historyOf = async (test: string, one: CataloguedConfiguration): Promise<EwsHistory> => {
      const range = { min: Math.round(after), max: Math.round(before), descending: true };
      const found = historiesOf(suite, one).map((history) =>
        readWhere(
          view.tables,
          ewsResults,
          { ...range, where: { ...history, kind, test } },
          limit,
          ({ receivedAt }) => receivedAt >= shownSince,
        ),
      );
      const rows = (await Promise.all(found))
        .flat()
        .sort((a, b) => b.startTime - a.startTime)
        .slice(0, limit);
      rows.sort((a, b) => a.uuid - b.uuid || a.startTime - b.startTime);
      const uploads = await view.tables.getMany(ewsUploads, rows);
      return {
        test,
        configuration: one.configuration,
        results: rows.map(({ uuid, startTime, result }, at) => ({
          uuid,
          start_time: startTime,
          result,
          ...uploads[at]?.shared,
        })),
      };
    };
    const histories: EwsHistory[] = [];
    for (const test of tests)
      histories.push(...(await Promise.all(selected.map((configuration) => historyOf(test, configuration)))));
    const found = histories.filter(({ results }) => results.length > 0);
    if (found.length === 0) throw new NotFound('No EWS result matches the query');
    return found;
  }
}

export class ListEwsTests extends Query<string[]> {
  constructor(readonly parameters: EwsParameters & { prefixes?: string[] }) {
    super();
  }
}

@QueryHandler(ListEwsTests)
export class ListEwsTestsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: ListEwsTests): Promise<string[]> {
    const { prefixes = [''], limit = DEFAULT_LIMIT } = parameters;
    const { tables, now } = await this.views.current();
    const { shownSince, ...where } = scopeOf(parameters, now);
    const found = prefixes.map((startsWith) =>
      readWhere(tables, ewsTests, { where, startsWith }, limit, ({ receivedAt }) => receivedAt >= shownSince),
    );
    return sortedDistinct((await Promise.all(found)).flat().map(({ test }) => test)).slice(0, limit);
  }
}

function scopeOf(
  { suite, flaky = false }: EwsParameters,
  now: number,
): { suite: string; kind: string; shownSince: number } {
  return { suite: readName(suite, 'suite'), kind: kindOf(flaky), shownSince: flaky ? now - FLAKES_SHOWN_SECONDS : 0 };
}
