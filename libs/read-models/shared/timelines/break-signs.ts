import { BRIEF, lengthOf, streaksOf } from '@libs/analysis/failure-streaks';
import { isOutright, OUTRIGHT, type TestHistory } from '@libs/analysis/states';
import { branchOf } from '@libs/domain/commits/branches';
import { differingFields } from '@libs/domain/configurations/configuration';
import { readAll } from '@libs/read-store/read-store';
import { reverts } from '../../commits/commits.tables';
import { unexpectedFailures } from '../../failures/failures.tables';
import { type CataloguedConfiguration, findConfigurations, historiesOf } from '../runs/configurations';
import type { Interval } from '../runs/run-selection';
import { scanHistories } from '../runs/scan-histories';
import { forEachFailure } from '../tests/failure-list';
import type { SuiteScope } from './read-timelines';
import type { Timeline } from './timeline';

/** Of a hundred configurations, the nearest few tell as much as all. */
const MOST_OTHER_JOBS = 8;
/** A test that fails this often does so in two jobs at once, or just before a revert, by chance. */
const MOST_STREAKS = 4;

/** The tests that failed on each commit that a configuration has tested. */
type JobFailures = ReadonlyMap<number, ReadonlySet<number>>;

/** The uuids of the project's reverts on the selected branch. */
export async function revertsIn({ view, selection }: SuiteScope, uuids: Interval): Promise<number[]> {
  const lines = view.project.repositories.map((repository) => ({ repository, branch: branchOf(selection.branch) }));
  const rows = await Promise.all(lines.map((where) => readAll(view.tables, reverts, { where, ...uuids })));
  return rows.flat().map(({ uuid }) => uuid);
}

/** What the commits and the other jobs say of the brief failures in one timeline. */
export class BreakSigns {
  private constructor(
    private readonly reverts: readonly number[],
    private readonly jobs: readonly JobFailures[],
  ) {}

  static async read(scope: SuiteScope, { configuration, runs, uuids }: Timeline): Promise<BreakSigns> {
    if (runs.every(({ failures }) => failures === 0)) return new BreakSigns([], []);
    const range = { min: uuids[0]!, max: uuids.at(-1)! };
    const own = new Set(runs.map(({ configurationId }) => configurationId));
    const distance = (other: CataloguedConfiguration): number =>
      differingFields(other.configuration, configuration).length;
    const others = (await findConfigurations(scope.view, scope.selection.branch, { recent: false }))
      .filter(({ id, suites }) => !own.has(id) && suites.includes(scope.suite))
      .sort((a, b) => distance(a) - distance(b));
    const jobs: JobFailures[] = [];
    for (const other of others) {
      const failures = await failuresOf(scope, other, range);
      if (failures.size > 0 && jobs.push(failures) === MOST_OTHER_JOBS) break;
    }
    return new BreakSigns(await revertsIn(scope, range), jobs);
  }

  addedTo<History extends TestHistory>(history: History, test: number): History {
    if (this.reverts.length + this.jobs.length === 0) return history;
    const streaks = streaksOf(history.states, OUTRIGHT);
    const breakSigns = new Map<number, 'reverted' | 'other-jobs'>();
    for (const { start, end } of streaks.length > MOST_STREAKS
      ? []
      : streaks.filter((streak) => lengthOf(streak) <= BRIEF)) {
      const [first, last, next] = [history.uuids[start]!, history.uuids[end - 1]!, history.uuids[end] ?? 0];
      const tested = this.jobs.filter((job) => job.has(first));
      const failed = tested.filter((job) => job.get(first)!.has(test) && !flakesIn(job, test, history)).length;
      if (this.reverts.some((uuid) => uuid > last && uuid <= next)) breakSigns.set(first, 'reverted');
      else if (failed > 0 && 2 * (failed + 1) > tested.length + 1) breakSigns.set(first, 'other-jobs');
    }
    return { ...history, breakSigns };
  }
}

/** Whether another job fails the test, again and again, on commits that this one has not seen it fail on. */
function flakesIn(job: JobFailures, test: number, { states, uuids }: TestHistory): boolean {
  const own = new Set(uuids.filter((_, run) => isOutright(states[run]!)));
  return [...job].filter(([uuid, failing]) => failing.has(test) && !own.has(uuid)).length > BRIEF;
}

async function failuresOf(
  { view, suite }: SuiteScope,
  job: CataloguedConfiguration,
  uuids: Interval,
): Promise<JobFailures> {
  const byCommit = new Map<number, Set<number>>();
  for await (const page of scanHistories(view.tables, unexpectedFailures, historiesOf(suite, job), uuids)) {
    for (const { uuid, failures } of page) {
      const failing = byCommit.get(uuid) ?? new Set<number>();
      forEachFailure(failures, (test) => failing.add(test));
      byCommit.set(uuid, failing);
    }
  }
  return byCommit;
}
