import { areAlike } from '@libs/analysis/failure-messages';
import { FEWEST_IN_OUTAGE, looksDown } from '@libs/analysis/outages';
import { readAll } from '@libs/read-store/read-store';
import { branchFailures } from '../../run-states/run-states.tables';
import type { RunKey } from '../runs/run-key';
import type { Interval } from '../runs/run-selection';
import type { SuiteScope } from './read-timelines';

const MOST_RUNS = 1000;

export type FailedRun = RunKey & { failedTests: number[]; tests: number; failures: number; message: string };

/** The project's latest runs with failures on any branch but the selected one and `main`, the newest first. */
export async function failedRunsElsewhere(
  { view, suite, selection }: SuiteScope,
  times: Interval,
): Promise<FailedRun[]> {
  const found = view.project.repositorySets.map((repositorySet) =>
    readAll(view.tables, branchFailures, {
      where: { suite, repositorySet },
      ...times,
      descending: true,
      limit: MOST_RUNS,
    }),
  );
  return (await Promise.all(found))
    .flat()
    .filter(({ branch }) => branch !== selection.branch)
    .sort((a, b) => b.startTime - a.startTime);
}

export const isDownAlike = (
  run: Pick<FailedRun, 'tests' | 'failures' | 'message'>,
  message: string | undefined,
): boolean => looksDown(run) && run.failures >= FEWEST_IN_OUTAGE && areAlike(run.message, message);
