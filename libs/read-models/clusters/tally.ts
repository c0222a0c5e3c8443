import type { Sighting, Spread } from '@libs/api/clusters';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { ReadView } from '../read-view';
import type { FailureInPart } from '../shared/causes/failure-texts';
import { namesOfRunCommits } from '../shared/commits/commit-history';
import type { RunPlace } from '../shared/runs/run-key';
import type { PartKey } from './clusters.tables';

export interface SeenRun extends RunPlace {
  configuration: Configuration;
}

export const compareRuns = (a: RunPlace, b: RunPlace): number => a.uuid - b.uuid || a.startTime - b.startTime;

/** How often some failures were seen, since when and where. */
export class Tally {
  failures = 0;
  readonly configurations = new Set<Configuration>();
  first!: SeenRun;
  last!: SeenRun;
  /** A failure of the last run, if it has some text. */
  example?: FailureInPart;

  add(run: SeenRun, test: number, part: PartKey | undefined): void {
    const isFirst = this.failures++ === 0;
    if (run === this.last) return;
    if (isFirst || compareRuns(run, this.first) < 0) this.first = run;
    if (isFirst || compareRuns(run, this.last) > 0) {
      this.last = run;
      this.example = part && { key: part, test };
    }
    this.configurations.add(run.configuration);
  }
}

export async function spreadsOf(view: ReadView, branch: string, tallies: readonly Tally[]): Promise<Spread[]> {
  const uuids = tallies.flatMap(({ first, last }) => [first.uuid, last.uuid]);
  const names = await namesOfRunCommits(view, branch, uuids);
  const sightingOf = ({ uuid, startTime, configuration }: SeenRun): Sighting => ({
    uuid,
    start_time: startTime,
    commit: names.get(uuid)!,
    configuration,
  });
  return tallies.map(({ failures, first, last, configurations }) => ({
    failures,
    first: sightingOf(first),
    last: sightingOf(last),
    configurations: [...configurations],
  }));
}
