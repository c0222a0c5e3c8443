import { type Build, type BuildResult, buildsOf } from '@libs/analysis/builds';
import type { BuildSummary, Stats } from '@libs/api/shared/shapes';
import { countOutcomes, NO_TOTALS } from '@libs/domain/classification/classify';
import type { TableReader } from '@libs/read-store/read-store';
import { sumOf } from '@libs/support/collections';
import { allFailures, unexpectedFailures } from '../../failures/failures.tables';
import type { ReadView } from '../../read-view';
import type { StateRun } from '../../run-states/run-states.tables';
import { runSummaries } from '../../summaries/summaries.tables';
import { forEachFailure } from '../tests/failure-list';
import { readBaselines, stateReaderOf } from '../timelines/state-runs';

/** A failure that no later run has replaced. */
export interface StandingFailure {
  run: StateRun;
  /** An index into the rules' words. */
  word: number;
}

export async function readBuilds(tables: TableReader, runs: readonly StateRun[]): Promise<Build<StateRun>[]> {
  return buildsOf(runs, stateReaderOf(await readBaselines(tables, runs)));
}

/** By test number. Of jobs side by side, the worst counts. */
export async function standingFailuresOf(
  tables: TableReader,
  build: Build<StateRun>,
  onlyUnexpected: boolean,
  result?: BuildResult<StateRun>,
): Promise<Map<number, StandingFailure>> {
  const runs = build.countingRuns;
  const stands = runs.length === 1 ? (): boolean => true : (result ?? build.result()).stands;
  const failures = new Map<number, StandingFailure>();
  (await tables.getMany(onlyUnexpected ? unexpectedFailures : allFailures, runs)).forEach((row, at) => {
    const run = runs[at]!;
    if (!row) return;
    forEachFailure(row.failures, (test, word) => {
      if (word <= (failures.get(test)?.word ?? word) && stands(run, test)) failures.set(test, { run, word });
    });
  });
  return failures;
}

export async function summariesOf(
  view: ReadView,
  builds: readonly Build<StateRun>[],
  awaited: readonly string[],
): Promise<BuildSummary[]> {
  const runs = builds.flatMap((build) => build.countingRuns);
  const rows = await view.tables.getMany(runSummaries, runs);
  const statsOf = new Map<StateRun, Stats>(runs.map((run, at) => [run, rows[at]?.stats ?? NO_TOTALS]));
  const summaries: BuildSummary[] = [];
  for (const build of builds) {
    const own = build.countingRuns.map((run) => statsOf.get(run)!);
    const doubtful = build.countingRuns.filter(
      (run) => statsOf.get(run)!.report_doubts && !build.isRunAgain(run),
    ).length;
    summaries.push({
      uuid: build.uuid,
      start_time: build.runs.at(-1)!.startTime,
      runs: build.runs.length,
      empty_runs: build.countingRuns.filter(({ tests }) => tests === 0).length,
      ...(doubtful > 0 && { doubtful_runs: doubtful }),
      ...(build === builds.at(-1) && awaited.length > 0 && { awaited: awaited.length }),
      stats: own.length === 1 ? own[0]! : await totalsOf(view, build, own),
    });
  }
  return summaries;
}

async function totalsOf(
  { tables, classifier }: ReadView,
  build: Build<StateRun>,
  stats: readonly Stats[],
): Promise<Stats> {
  const result = build.result();
  const hasFailures = sumOf(stats, ({ tests_failed }) => Number(tests_failed)) > 0;
  const wordsOf = async (onlyUnexpected: boolean): Promise<Uint32Array> =>
    Uint32Array.from(
      hasFailures ? (await standingFailuresOf(tables, build, onlyUnexpected, result)).values() : [],
      ({ word }) => 1 << word,
    );
  const { start_time, end_time } = stats.at(-1)!;
  return {
    start_time,
    end_time,
    ...countOutcomes({ actual: await wordsOf(false), unexpected: await wordsOf(true) }, classifier),
    tests_run: result.tests,
  };
}

/** The runs whose unexpected failures have all been run again. */
export async function supersededRunsOf(
  tables: TableReader,
  builds: readonly Build<StateRun>[],
): Promise<Set<StateRun>> {
  const superseded = new Set<StateRun>();
  for (const build of builds.filter(({ runs }) => runs.length > 1)) {
    const { stands } = build.result();
    (await tables.getMany(unexpectedFailures, build.runs)).forEach((row, at) => {
      const run = build.runs[at]!;
      const failed: number[] = [];
      if (row) forEachFailure(row.failures, (test) => failed.push(test));
      if (!build.countingRuns.includes(run) || (failed.length > 0 && !failed.some((test) => stands(run, test))))
        superseded.add(run);
    });
  }
  return superseded;
}
