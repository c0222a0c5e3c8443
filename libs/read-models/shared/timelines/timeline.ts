import { hasLeft } from '@libs/analysis/absence';
import { areSideBySide, type Build, buildsOf, isRunAgain } from '@libs/analysis/builds';
import { withoutMassFailures } from '@libs/analysis/mass-failures';
import { findOutages, type Outage } from '@libs/analysis/outages';
import { ABSENT, isOutright, PASSED, type State, type TestHistory, testHistoryOf } from '@libs/analysis/states';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { TableReader } from '@libs/read-store/read-store';
import type { StateRun } from '../../run-states/run-states.tables';
import { forEachStretch } from './state-format';
import { type Baselines, readBaselines, stateReaderOf } from './state-runs';

const CELLS_AT_ONCE = 4_000_000;
/** Up to here a loop beats the call to `fill`. */
const FEW_RUNS = 16;

export interface Candidate {
  number: number;
  /** The set of states that it has been in. */
  seen: number;
  history: TestHistory;
}

/** The states of every test over a stretch of one configuration's runs, which may begin with those that it borrows. */
export class Timeline {
  readonly allBuilds: readonly Build<StateRun>[];
  readonly outages: readonly Outage<StateRun>[];
  /** The rest is only of the runs that are evidence about single tests. */
  readonly runs: readonly StateRun[];
  readonly uuids: readonly number[];
  readonly builds: readonly Build<StateRun>[];
  private readonly commits: readonly number[];
  private readonly hasJobsSideBySide: boolean;
  private readonly reported = new Map<StateRun, boolean>();

  private constructor(
    readonly configuration: Configuration,
    all: readonly StateRun[],
    private readonly baselines: Baselines,
  ) {
    this.allBuilds = buildsOf(all, stateReaderOf(baselines));
    this.outages = findOutages(this.allBuilds);
    const down = new Set(this.outages.flatMap(({ runs }) => runs));
    this.runs = withoutMassFailures(
      this.allBuilds.flatMap((build) => build.countingRuns).filter((run) => !down.has(run)),
    );
    this.uuids = this.runs.map(({ uuid }) => uuid);
    this.builds = buildsOf(this.runs, stateReaderOf(baselines));
    this.commits = this.builds.map(({ uuid }) => uuid);
    this.hasJobsSideBySide = this.builds.some(({ runs }) =>
      runs.some((run) => runs.length > 1 && runs.some((other) => areSideBySide(run, other))),
    );
  }

  static async of(tables: TableReader, configuration: Configuration, runs: readonly StateRun[]): Promise<Timeline> {
    return new Timeline(configuration, runs, await readBaselines(tables, runs));
  }

  /** The run behind an entry of a test's history. */
  runOf({ places }: TestHistory, at: number): StateRun {
    return this.runs[places?.[at] ?? at]!;
  }

  /** Whether a test is skipped or removed in the newest build. */
  isGone(history: TestHistory): boolean {
    return hasLeft(history.uuids, this.commits, () => this.hasReported(this.runOf(history, history.uuids.length - 1)));
  }

  /** Whether the newest build has most of an earlier run's tests. */
  hasReported(run: StateRun): boolean {
    if (!this.reported.has(run)) {
      const newest = this.builds.at(-1)!;
      const [was, is] = [newest.resultOf([run]), newest.result()];
      const shared = was.states.filter((state, test) => state !== ABSENT && is.states[test]).length;
      this.reported.set(run, run.unlisted > 0 || 2 * shared > was.tests);
    }
    return this.reported.get(run)!;
  }

  /** The tests whose set of states passes a check, which spares the analysis all the steady ones. The set may be too large. */
  *candidates(isWanted: (seen: number) => boolean): Iterable<Candidate> {
    let seen = new Uint16Array(0);
    const note = (start: number, end: number, state: State): void => {
      if (state === ABSENT) return;
      if (end > seen.length) {
        const grown = new Uint16Array(2 * end);
        grown.set(seen);
        seen = grown;
      }
      for (let test = start; test < end; test++) seen[test]! |= 1 << state;
    };
    for (const packed of this.baselines.values()) forEachStretch(packed, note);
    for (const { difference } of this.runs) forEachStretch(difference, note);
    const numbers: number[] = [];
    for (let test = 0; test < seen.length; test++)
      if (seen[test]! > 1 << PASSED && isWanted(seen[test]!)) numbers.push(test);
    const atOnce = Math.ceil(CELLS_AT_ONCE / (this.runs.length || 1));
    for (let start = 0; start < numbers.length; start += atOnce) {
      const some = numbers.slice(start, start + atOnce);
      for (const [number, history] of this.historiesOf(some)) yield { number, seen: seen[number]!, history };
    }
  }

  /** The numbers must be in ascending order. */
  historiesOf(numbers: readonly number[]): Map<number, TestHistory> {
    const count = this.runs.length;
    // Most cells are passes, and these then need no writing.
    const cells = new Uint8Array(numbers.length * count).fill(PASSED);
    const lay = (packed: Uint8Array, firstRun: number, endRun: number, already?: State): number => {
      let at = 0;
      return forEachStretch(packed, (start, end, state) => {
        if (state === already) return;
        at = firstAtLeast(numbers, start, at);
        for (; at < numbers.length && numbers[at]! < end; at++) {
          if (endRun - firstRun > FEW_RUNS) cells.fill(state, at * count + firstRun, at * count + endRun);
          else for (let run = firstRun; run < endRun; run++) cells[at * count + run] = state;
        }
      });
    };
    for (let first = 0, end = 0; first < count; first = end) {
      const { baseline } = this.runs[first]!;
      while (this.runs[end]?.baseline === baseline) end++;
      const covered = lay(this.baselines.get(baseline)!, first, end, PASSED);
      // Tests that are newer than the baseline.
      for (let at = firstAtLeast(numbers, covered, 0); at < numbers.length; at++)
        cells.fill(ABSENT, at * count + first, at * count + end);
    }
    this.runs.forEach(({ difference }, run) => lay(difference, run, run + 1));
    return new Map(numbers.map((number, at) => [number, this.historyIn(cells.subarray(at * count, (at + 1) * count))]));
  }

  /** A pass in a job beside one that failed is no re-run, and must not look like proof of a flake. */
  private historyIn(states: Uint8Array): TestHistory {
    for (let failed = 0; this.hasJobsSideBySide && failed < states.length; failed++) {
      if (!isOutright(states[failed]!)) continue;
      const uuid = this.uuids[failed]!;
      const places: number[] = [];
      for (let other = firstAtLeast(this.uuids, uuid, 0); this.uuids[other] === uuid; other++)
        if (states[other] !== ABSENT) places.push(other);
      const run = this.runs[failed]!;
      const stands = !isRunAgain(
        run,
        places.map((place) => this.runs[place]!),
      );
      for (const other of places.filter((place) => !isOutright(states[place]!)))
        if (areSideBySide(run, this.runs[other]!) || (stands && other > failed)) states[other] = ABSENT;
    }
    return testHistoryOf(states, this.uuids);
  }
}

function firstAtLeast(sorted: readonly number[], value: number, from: number): number {
  let low = from;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
