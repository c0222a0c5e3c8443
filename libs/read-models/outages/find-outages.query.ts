import { Query, QueryHandler } from '@nestjs/cqrs';
import { OUTAGE_SIGNS } from '@libs/analysis/outages';
import type { FoundOutage } from '@libs/api/analysis';
import { sumOf } from '@libs/support/collections';
import { ReadViews } from '../read-view';
import type { RunParameters } from '../shared/runs/run-selection';
import { type Incident, incidentsOf, type PlacedOutage } from '../shared/timelines/incidents';
import { LONG_WINDOW, scopesOf, type SuiteScope, timelinesOf } from '../shared/timelines/read-timelines';
import { suspectLinesOf, suspectsIn } from '../shared/timelines/suspects';

const DEFAULT_LIMIT = 100;

export class FindOutages extends Query<FoundOutage[]> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { status?: string },
  ) {
    super();
  }
}

@QueryHandler(FindOutages)
export class FindOutagesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindOutages): Promise<FoundOutage[]> {
    const scopes = await scopesOf(await this.views.current(), suite, parameters, DEFAULT_LIMIT);
    const found: FoundOutage[] = [];
    for (const scope of scopes) {
      const outages: PlacedOutage[] = [];
      for await (const { configuration, outages: own } of timelinesOf(scope, LONG_WINDOW))
        outages.push(...own.map((outage) => ({ ...outage, configuration })));
      const { min, max } = scope.selection.uuids;
      for (const incident of await incidentsOf(scope, outages))
        if (incident.last >= min && incident.first <= max) found.push(await describe(scope, incident));
    }
    return found
      .filter(({ status }) => (parameters.status ?? status) === status)
      .sort((a, b) => b.first_uuid - a.first_uuid)
      .slice(0, scopes[0]?.selection.limit);
  }
}

async function describe(
  scope: SuiteScope,
  { outages, first, last, good, fixed, isOpen, message, sign }: Incident,
): Promise<FoundOutage> {
  const { cause, reason } = OUTAGE_SIGNS[sign];
  const range = { good: good ?? first - 1, bad: first };
  return {
    project: scope.view.project.name,
    configurations: [...new Set(outages.map(({ configuration }) => configuration))],
    status: isOpen ? 'open' : 'closed',
    cause,
    reason,
    message,
    tests: Math.max(...outages.map(({ lost }) => lost)),
    runs: sumOf(outages, ({ runs }) => runs.length),
    start_time: Math.min(...outages.map(({ runs }) => runs[0]!.startTime)),
    first_uuid: first,
    last_uuid: last,
    good_uuid: good,
    fixed_uuid: fixed,
    ...(cause === 'environment' ? { commits: [] } : await suspectsIn(scope.view, await suspectLinesOf(scope), range)),
  };
}
