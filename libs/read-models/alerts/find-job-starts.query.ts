import { Query, QueryHandler } from '@nestjs/cqrs';
import { type JobStarts, LEAST_PATIENCE } from '@libs/analysis/silence';
import { ReadViews } from '../read-view';
import { runsByTime } from '../runs/runs.tables';
import { type CataloguedConfiguration, historiesOf } from '../shared/runs/configurations';
import { configurationsWith } from '../shared/runs/run-selection';
import { scanHistories } from '../shared/runs/scan-histories';
import { scopesOf } from '../shared/timelines/read-timelines';

const SECONDS_KNOWN = 70 * 86_400;
const MOST_RUNS = 2000;

/** When each configuration has lately run a suite on the default branch. Empty if all have run too lately to be silent. */
export class FindJobStarts extends Query<JobStarts[]> {
  constructor(readonly place: { project: string; suite: string }) {
    super();
  }
}

@QueryHandler(FindJobStarts)
export class FindJobStartsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ place: { project, suite } }: FindJobStarts): Promise<JobStarts[]> {
    const whole = await this.views.current();
    const [scope] = await scopesOf(whole, suite, { project, recent: false }, MOST_RUNS);
    const newest = async (one: CataloguedConfiguration, limit: number): Promise<number[]> => {
      const range = { min: whole.now - SECONDS_KNOWN, descending: true, limit };
      const starts: number[] = [];
      for await (const page of scanHistories(whole.tables, runsByTime, historiesOf(suite, one), range))
        starts.push(...page.map(({ startTime }) => startTime));
      return starts.slice(0, limit);
    };
    const jobs = async (limit: number): Promise<JobStarts[]> => {
      const found: JobStarts[] = [];
      for (const one of scope ? configurationsWith(suite, scope.selection) : [])
        found.push({ configuration: one.configuration, starts: await newest(one, limit) });
      return found.filter(({ starts }) => starts.length > 0);
    };
    return (await jobs(1)).some(({ starts }) => whole.now - starts[0]! >= LEAST_PATIENCE) ? jobs(MOST_RUNS) : [];
  }
}
