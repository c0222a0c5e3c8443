import { isDeepStrictEqual } from 'node:util';
import { compareText } from '@libs/support/text-order';
import { type ResultSet, testName } from '../results/result-set';
import { Classifier } from './classifier';
import { classify, countOutcomes } from './classify';
import type { Rules } from './rules';

/** In how many runs a test changes sides: as a failure at all, and as an unexpected one. */
export interface ChangedTest {
  test: string;
  runs: number;
  unexpected_runs: number;
}

/** `tests` has the most affected first, and may stop short of `count`. */
export interface ChangedTests {
  count: number;
  tests: ChangedTest[];
}

export interface SuiteDifference {
  suite: string;
  runs: number;
  runs_changed: number;
  start_failing: ChangedTests;
  stop_failing: ChangedTests;
}

interface Tally {
  runs: number;
  runsChanged: number;
  starting: Map<string, ChangedTest>;
  stopping: Map<string, ChangedTest>;
}

/** The report must fit in one record of any read store. */
const MOST_BYTES_LISTED = 6_000_000;

/** Adds up what other rules would change, run by run. */
export class RulesComparison {
  private readonly before: Classifier;
  private readonly after: Classifier;
  private readonly suites = new Map<string, Tally>();

  constructor(before: Rules, after: Rules) {
    this.before = new Classifier(before);
    this.after = new Classifier(after);
  }

  add(suite: string, results: ResultSet): void {
    const tally: Tally = this.suites.get(suite) ?? {
      runs: 0,
      runsChanged: 0,
      starting: new Map(),
      stopping: new Map(),
    };
    this.suites.set(suite, tally);
    const [was, is] = [classify(results, this.before), classify(results, this.after)];
    tally.runs++;
    if (!isDeepStrictEqual(countOutcomes(was, this.before), countOutcomes(is, this.after))) tally.runsChanged++;
    for (const [column, counter] of [
      ['actual', 'runs'],
      ['unexpected', 'unexpected_runs'],
    ] as const) {
      for (let index = 0; index < results.count; index++) {
        const fails = (is[column][index]! & this.after.failures) !== 0;
        if (fails === ((was[column][index]! & this.before.failures) !== 0)) continue;
        const changed = fails ? tally.starting : tally.stopping;
        const test = testName(results, index);
        if (!changed.has(test)) changed.set(test, { test, runs: 0, unexpected_runs: 0 });
        changed.get(test)![counter]++;
      }
    }
  }

  report(): SuiteDifference[] {
    const bytesPerList = MOST_BYTES_LISTED / (2 * this.suites.size);
    return [...this.suites]
      .sort(([a], [b]) => compareText(a, b))
      .map(([suite, { runs, runsChanged, starting, stopping }]) => ({
        suite,
        runs,
        runs_changed: runsChanged,
        start_failing: listOf(starting, bytesPerList),
        stop_failing: listOf(stopping, bytesPerList),
      }));
  }
}

function listOf(changed: ReadonlyMap<string, ChangedTest>, mostBytes: number): ChangedTests {
  let bytes = 0;
  const tests = [...changed.values()]
    .sort((a, b) => b.unexpected_runs - a.unexpected_runs || b.runs - a.runs || compareText(a.test, b.test))
    .filter((test) => bytes <= mostBytes && (bytes += Buffer.byteLength(JSON.stringify(test))) <= mostBytes);
  return { count: changed.size, tests };
}
