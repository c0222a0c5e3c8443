import { Query, QueryHandler } from '@nestjs/cqrs';
import { type Flakiness, flakinessOf, FLAKY_COMMITS, mayFlake } from '@libs/analysis/flakiness';
import { lettersOf } from '@libs/analysis/verdicts/explain';
import type { FlakyTest } from '@libs/api/analysis';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { groupedBy, sumOf } from '@libs/support/collections';
import { ReadViews } from '../read-view';
import type { RunParameters } from '../shared/runs/run-selection';
import { TestNames } from '../shared/tests/test-names';
import { BreakSigns } from '../shared/timelines/break-signs';
import { FormerNames } from '../shared/timelines/former-names';
import { scopesOf, type SuiteScope, timelinesOf } from '../shared/timelines/read-timelines';

const DEFAULT_LIMIT = 100;
const RUNS_SHOWN = 60;

interface Found {
  number: number;
  configuration: Configuration;
  flakiness: Flakiness;
  latest: Uint8Array;
}

export class FindFlakyTests extends Query<FlakyTest[]> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { unexpected?: boolean },
  ) {
    super();
  }
}

@QueryHandler(FindFlakyTests)
export class FindFlakyTestsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindFlakyTests): Promise<FlakyTest[]> {
    const scopes = await scopesOf(await this.views.current(), suite, parameters, DEFAULT_LIMIT);
    const tests: FlakyTest[] = [];
    for (const scope of scopes) tests.push(...(await flakyTestsIn(scope, parameters.unexpected)));
    return tests.sort((a, b) => b.score - a.score).slice(0, scopes[0]?.selection.limit);
  }
}

async function flakyTestsIn(scope: SuiteScope, onlyUnexpected = false): Promise<FlakyTest[]> {
  const { view, suite, selection } = scope;
  const found: Found[] = [];
  for await (const timeline of timelinesOf(scope, { commits: FLAKY_COMMITS })) {
    const [signs, formerNames] = await Promise.all([
      BreakSigns.read(scope, timeline),
      FormerNames.read(view, suite, timeline),
    ]);
    for await (const { number, history } of formerNames.candidates(mayFlake)) {
      const flakiness = flakinessOf(signs.addedTo(history, number));
      if (!flakiness || timeline.isGone(history) || (onlyUnexpected && flakiness.isMarked)) continue;
      found.push({
        flakiness,
        number,
        configuration: timeline.configuration,
        latest: history.states.slice(-RUNS_SHOWN),
      });
    }
  }
  found.sort((a, b) => b.flakiness.score - a.flakiness.score || a.number - b.number);
  const worst = groupedBy(found, ({ number }) => number).slice(0, selection.limit);
  const names = new TestNames(view.tables, suite);
  await names.load(worst.map(([first]) => first!.number));
  return worst.map((places) => describe(view.project.name, names.of(places[0]!.number), places));
}

function describe(project: string, test: string, found: readonly Found[]): FlakyTest {
  const places = found.map(({ flakiness }) => flakiness);
  const runs = sumOf(places, (place) => place.runs);
  return {
    project,
    test,
    score: Number(places[0]!.score.toFixed(2)),
    recent: lettersOf(found[0]!.latest),
    rate: Number((sumOf(places, ({ failures }) => failures) / runs).toFixed(4)),
    flakes: sumOf(places, ({ flakes }) => flakes),
    runs,
    configurations: found.map(({ configuration }) => configuration),
    since_uuid: Math.min(...places.map(({ firstUuid }) => firstUuid)),
    last_uuid: Math.max(...places.map(({ lastUuid }) => lastUuid)),
    expected: places.every(({ isMarked }) => isMarked),
  };
}
