import { Query, QueryHandler } from '@nestjs/cqrs';
import { mayBeStale, type Staleness, stalenessOf } from '@libs/analysis/expectations';
import { FLAKY_COMMITS } from '@libs/analysis/flakiness';
import type { StaleExpectation, StaleExpectations } from '@libs/api/analysis';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { ReadViews } from '../read-view';
import type { RunParameters } from '../shared/runs/run-selection';
import { TestNames } from '../shared/tests/test-names';
import { scopesOf, timelinesOf } from '../shared/timelines/read-timelines';

const DEFAULT_LIMIT = 1000;
const DEFAULT_RUNS = 10;

export class FindStaleExpectations extends Query<StaleExpectations> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { runs?: number },
  ) {
    super();
  }
}

@QueryHandler(FindStaleExpectations)
export class FindStaleExpectationsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindStaleExpectations): Promise<StaleExpectations> {
    const view = await this.views.current();
    const scopes = await scopesOf(view, suite, parameters, DEFAULT_LIMIT);
    const found: (Staleness & { project: string; number: number; configuration: Configuration })[] = [];
    for (const scope of scopes) {
      for await (const timeline of timelinesOf(scope, { commits: FLAKY_COMMITS })) {
        for (const { number, history } of timeline.candidates(mayBeStale)) {
          const staleness = stalenessOf(history, parameters.runs ?? DEFAULT_RUNS);
          if (staleness && !timeline.isGone(history))
            found.push({
              ...staleness,
              project: scope.view.project.name,
              number,
              configuration: timeline.configuration,
            });
        }
      }
    }
    found.sort((a, b) => b.runs - a.runs || a.number - b.number);
    const names = new TestNames(view.tables, suite);
    const list = async (wanted: Staleness['now']): Promise<StaleExpectation[]> => {
      const tests = groupedBy(
        found.filter(({ now }) => now === wanted),
        ({ project, number }) => `${number} ${project}`,
      ).slice(0, scopes[0]?.selection.limit);
      await names.load(tests.map(([first]) => first!.number));
      return tests.map((places) => ({
        project: places[0]!.project,
        test: names.of(places[0]!.number),
        configurations: places.map(({ configuration }) => configuration),
        runs: places[0]!.runs,
        since_uuid: places[0]!.sinceUuid,
      }));
    };
    return { passing: await list('passing'), failing: await list('failing') };
  }
}
