import type { ComponentChildren, VNode } from 'preact';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { timeText } from '@libs/support/wording';
import { RunLinks } from '../parts/run-links';
import type { TimelineRun } from './grid';

const MOST_RUNS = 10;

interface RunListProps<Run> {
  suite: string;
  configuration: Configuration;
  runs: readonly Run[];
  outcomeOf: (run: Run) => string;
  /** What else there is to say of a run. */
  details?: (run: Run) => ComponentChildren;
}

/** The latest runs of one dot. */
export function RunList<Run extends TimelineRun>({
  suite,
  configuration,
  runs,
  outcomeOf,
  details,
}: RunListProps<Run>): VNode {
  return (
    <>
      {runs.slice(-MOST_RUNS).map((run) => (
        <div key={`${run.uuid} ${run.start_time} ${run.sdk}`}>
          <p class="row">
            <span>{outcomeOf(run)}</span>
            <span class="quiet">
              {timeText(run.start_time)}
              {run.sdk && `, sdk ${run.sdk}`}
            </span>
            <RunLinks suite={suite} configuration={configuration} run={run} />
          </p>
          {details?.(run)}
        </div>
      ))}
    </>
  );
}
