import { Query, QueryHandler } from '@nestjs/cqrs';
import { groupRises, openRises, type PlacedRise, type RiseGroup } from '@libs/analysis/regressions/grouping';
import { mayRise, risesOf } from '@libs/analysis/regressions/rises';
import { branchOf } from '@libs/domain/commits/branches';
import { type Commit, compareCommits } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { sortedDistinct } from '@libs/domain/text-order';
import { TestNames } from '../catalogue/test-names';
import { commitsOn, linesOf } from '../commits/commit-history';
import type { Line } from '../commits/commits.tables';
import { type ReadView, ReadViews } from '../read-view';
import { type RunParameters, selectionOf } from '../runs/run-selection';
import { timelinesOf } from './timeline';

const DEFAULT_LIMIT = 100;
const WINDOW = { commits: 2000, context: 200 };
const MOST_SUSPECTS = 1000;

export interface Regression {
  tests: string[];
  configurations: Configuration[];
  kind: 'failing' | 'flaky';
  status: 'open' | 'fixed';
  good_uuid: number;
  bad_uuid: number;
  /** The suspects, oldest first. */
  commits: Commit[];
  /** There are too many to list; these are each repository's newest. */
  more_commits?: true;
  fixed_tests: string[];
  fixed_uuid?: number;
  /** It is open, but turns no run red: its tests are now expected to fail, or no longer run. */
  silenced: boolean;
}

export class FindRegressions extends Query<Regression[]> {
  /** `limit` counts regressions here. */
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { status?: string; test?: string[] },
  ) {
    super();
  }
}

@QueryHandler(FindRegressions)
export class FindRegressionsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindRegressions): Promise<Regression[]> {
    const view = await this.views.current();
    const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
    const names = new TestNames(view.tables, suite);
    const configurations: Configuration[] = [];
    const rises: PlacedRise[] = [];
    for await (const timeline of timelinesOf(view, suite, selection, WINDOW)) {
      const configuration = configurations.push(timeline.configuration) - 1;
      const found: (Omit<PlacedRise, 'test'> & { number: number })[] = [];
      for (const { number, seen, history } of timeline.candidates(mayRise)) {
        for (const rise of risesOf(history, seen))
          found.push({
            ...rise,
            number,
            configuration,
            isGone: timeline.isGone(history),
            lastUuid: history.uuids.at(-1)!,
          });
      }
      await names.load(found.map(({ number }) => number));
      for (const rise of found) rises.push({ ...rise, test: names.of(rise.number) });
    }

    const { uuids, limit, branch } = selection;
    const regressions = groupRises(rises)
      .filter(({ good, bad }) => bad >= uuids.min && good < uuids.max)
      .map((group) => describe(group, configurations))
      .filter(
        ({ status, tests }) =>
          (parameters.status ?? status) === status && (parameters.test?.some((test) => tests.includes(test)) ?? true),
      )
      .slice(0, limit);
    const lines = await linesOf(view, branchOf(branch));
    return Promise.all(regressions.map((regression) => withSuspects(view, lines, regression)));
  }
}

function describe({ kind, good, bad, rises }: RiseGroup, configurations: readonly Configuration[]): Regression {
  const open = openRises(rises);
  const tests = sortedDistinct(rises.map(({ test }) => test));
  const stillBad = new Set(open.map(({ test }) => test));
  const affected = new Set(rises.map(({ configuration }) => configuration));
  return {
    tests,
    configurations: configurations.filter((_, at) => affected.has(at)),
    kind,
    status: open.length > 0 ? 'open' : 'fixed',
    good_uuid: good,
    bad_uuid: bad,
    commits: [],
    fixed_tests: tests.filter((test) => !stillBad.has(test)),
    fixed_uuid: open.length > 0 ? undefined : rises.reduce((last, { fixedAt }) => Math.max(last, fixedAt ?? 0), 0),
    silenced: open.length > 0 && open.every(({ isMarked, isGone }) => isMarked || isGone),
  };
}

async function withSuspects(view: ReadView, lines: readonly Line[], regression: Regression): Promise<Regression> {
  const stretch = {
    min: regression.good_uuid + 1,
    max: regression.bad_uuid,
    descending: true,
    limit: MOST_SUSPECTS + 1,
  };
  const found = await Promise.all(lines.map((line) => commitsOn(view, line, stretch)));
  return {
    ...regression,
    commits: found.flatMap((commits) => commits.slice(0, MOST_SUSPECTS)).sort(compareCommits),
    ...(found.some(({ length }) => length > MOST_SUSPECTS) && { more_commits: true }),
  };
}
