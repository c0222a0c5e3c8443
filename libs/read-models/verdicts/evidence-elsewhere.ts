import { runsIn, signOf, streaksOf } from '@libs/analysis/failure-streaks';
import { looksDown } from '@libs/analysis/outages';
import { FAILURES, isOutright, kindOfState, OUTRIGHT, RETRIED } from '@libs/analysis/states';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import type { Flake } from '@libs/analysis/verdicts/record';
import { uuidOf } from '@libs/domain/commits/commit';
import { matchesConfiguration } from '@libs/domain/configurations/configuration-filter';
import { readAll } from '@libs/read-store/read-store';
import { groupedBy, sumOf } from '@libs/support/collections';
import { runStates } from '../run-states/run-states.tables';
import { commitsWithHashes } from '../shared/commits/ancestry';
import { historyOf } from '../shared/runs/run-key';
import { configurationsWith, selectionOf } from '../shared/runs/run-selection';
import type { FailedRun } from '../shared/timelines/other-branches';
import type { SuiteScope } from '../shared/timelines/read-timelines';
import { readStateRuns } from '../shared/timelines/state-runs';
import { Timeline } from '../shared/timelines/timeline';
import { failureDetailsOf } from './failure-details';
import type { Source } from './timelines-at-base';

const MOST_BUILDS = 100;
const MOST_JOBS_ASKED = 8;
const COMMITS_SINCE = 20;

/**
 * The flakes that other branches prove, by test number. `kinds` has the kind of failure that is asked about for each.
 * A mere failure there may be that branch's own doing, so only a pass and a failure on one commit count.
 */
export async function flakesElsewhere(
  { scope, timeline }: Source,
  elsewhere: readonly FailedRun[],
  kinds: ReadonlyMap<number, number>,
): Promise<Map<number, Flake[]>> {
  const { tables } = scope.view;
  const configurations = new Set(timeline.runs.map(({ configurationId }) => configurationId));
  const telling = elsewhere.filter(
    (run) =>
      configurations.has(run.configurationId) && !looksDown(run) && run.failedTests.some((test) => kinds.has(test)),
  );
  const flakes = new Map<number, Flake[]>();
  for (const failed of groupedBy(telling, (run) => JSON.stringify([historyOf(run), run.uuid])).slice(0, MOST_BUILDS)) {
    const { uuid, branch } = failed[0]!;
    const runs = await readAll(tables, runStates, { where: { ...historyOf(failed[0]!), uuid } });
    const build = await Timeline.of(tables, timeline.configuration, runs);
    const numbers = [...new Set(failed.flatMap(({ failedTests }) => failedTests))].filter((test) => kinds.has(test));
    for (const [number, history] of build.historiesOf(numbers.sort((a, b) => a - b))) {
      const { states } = history;
      const hasPassed =
        runsIn(states, RETRIED).length > 0 ||
        streaksOf(states, OUTRIGHT).some((streak) => signOf(history, streak) === 'passed-again');
      const failures = runsIn(states, FAILURES).filter((run) => kindOfState(states[run]!) === kinds.get(number));
      if (!hasPassed || failures.length === 0) continue;
      const details = await failureDetailsOf(
        tables,
        failures.map((at) => ({ number, run: build.runOf(history, at) })),
      );
      const flake: Flake = {
        message: details[0]!.message,
        attempts: sumOf(details, ({ attempts }) => attempts),
        sign: 'passed-again',
        branch,
      };
      flakes.set(number, [...(flakes.get(number) ?? []), flake]);
    }
  }
  return flakes;
}

/**
 * In how many runs each test has failed on the change's own commit, in any job, if it has passed in none. The run that is
 * asked about may be stored already, so it is counted only where none is stored of a configuration that it may have.
 */
export async function failuresOfChange(
  { view, suite }: SuiteScope,
  { change, filter }: VerdictQuestion,
  numbers: readonly number[],
): Promise<Map<number, number>> {
  const [branch] = change?.branches ?? [];
  const [commit] =
    branch && change?.commit
      ? await commitsWithHashes(view, { repository: view.project.name, branch }, [change.commit])
      : [];
  if (!commit) return new Map();
  const selection = await selectionOf(view, { branch: [commit.branch], uuid: [uuidOf(commit)], recent: false }, 1);
  const jobs: { isOwn: boolean; states: Map<number, Uint8Array> }[] = [];
  for (const one of configurationsWith(suite, selection)) {
    const build = await Timeline.of(
      view.tables,
      one.configuration,
      await readStateRuns(view.tables, selection, suite, one, 1),
    );
    jobs.push({
      isOwn: matchesConfiguration(filter, one.configuration),
      states: new Map([...build.historiesOf(numbers)].map(([number, { states }]) => [number, states])),
    });
  }
  return new Map(
    numbers.map((number) => {
      const all = jobs.flatMap(({ states }) => [...states.get(number)!]);
      const isStored = jobs.some(({ isOwn, states }) => isOwn && states.get(number)!.length > 0);
      return [number, all.every(isOutright) ? all.length + Number(!isStored) : 0];
    }),
  );
}

/** The tests that another configuration failed where this one last ran, and has passed since, up to the base. */
export async function fixedInOtherJobs({ scope, timeline }: Source, numbers: readonly number[]): Promise<Set<number>> {
  const { view, suite, selection } = scope;
  const fixed = new Set<number>();
  const last = timeline.runs.at(-1);
  if (!last || last.uuid >= selection.uuids.max) return fixed;
  const since = { ...selection, uuids: { min: last.uuid, max: selection.uuids.max } };
  const others = configurationsWith(suite, selection).filter(({ id }) => id !== last.configurationId);
  for (const one of others.slice(0, MOST_JOBS_ASKED)) {
    const runs = await readStateRuns(view.tables, since, suite, one, COMMITS_SINCE);
    if (runs.length < 2) continue;
    for (const [number, { states }] of (await Timeline.of(view.tables, one.configuration, runs)).historiesOf(numbers))
      if (states.length > 1 && isOutright(states[0]!) && !isOutright(states.at(-1)!)) fixed.add(number);
  }
  return fixed;
}
