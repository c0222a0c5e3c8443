import { sumOf } from '@libs/support/collections';
import { BRIEF, lengthOf, type Streak } from '../failure-streaks';

/*
 * Splits a history into segments that each have a steady rate of failure. A segment's score is its log likelihood under
 * a beta prior that expects a test to always pass or always fail, as in Chromium's LUCI Analysis.
 */
const PRIOR = { failures: 0.3, passes: 0.5 };
/** What a cut must gain: odds of 10,000 to 1. */
const COST_OF_CUT = Math.log(10_000);
const FEW_EDGES = 40;
const SURPRISING = 3;

/** ln of a(a + 1)…(a + n − 1), for each n so far needed. */
const logRising = { failures: [0], passes: [0], runs: [0] };

function extendTables(runs: number): void {
  for (let n = logRising.runs.length - 1; n < runs; n++) {
    logRising.failures.push(logRising.failures[n]! + Math.log(PRIOR.failures + n));
    logRising.passes.push(logRising.passes[n]! + Math.log(PRIOR.passes + n));
    logRising.runs.push(logRising.runs[n]! + Math.log(PRIOR.failures + PRIOR.passes + n));
  }
}

/** Counts and scores any stretch of one history in constant time. */
export class FailureCounts {
  private readonly before: number[];

  constructor(
    readonly streaks: readonly Streak[],
    readonly runs: number,
  ) {
    extendTables(runs);
    this.before = new Array<number>(runs + 1);
    let [run, failures] = [0, 0];
    for (const { start, end } of streaks) {
      while (run < start) this.before[run++] = failures;
      while (run < end) this.before[run++] = failures++;
    }
    while (run <= runs) this.before[run++] = failures;
  }

  failures(start: number, end: number): number {
    return this.before[end]! - this.before[start]!;
  }

  rate({ start, end }: Streak): number {
    return this.failures(start, end) / (end - start);
  }

  score(start: number, end: number): number {
    const failures = this.failures(start, end);
    return logRising.failures[failures]! + logRising.passes[end - start - failures]! - logRising.runs[end - start]!;
  }

  gain(start: number, cut: number, end: number): number {
    return this.score(start, cut) + this.score(cut, end) - this.score(start, end);
  }
}

export function segmentsOf(counts: FailureCounts): Streak[] {
  const cuts = [...new Set([...bestCuts(counts), ...plainCuts(counts)])].sort((a, b) => a - b);
  return cuts.slice(1).flatMap((end, at) => withFixSplitOff(counts, { start: cuts[at]!, end }));
}

/** The best of all partitions. Halving by the best single cut would miss a short break in a long history. */
function bestCuts(counts: FailureCounts): number[] {
  const edges = candidateEdges(counts);
  const best = [{ score: 0, from: -1 }];
  for (let to = 1; to < edges.length; to++) {
    const choice = { score: -Infinity, from: 0 };
    for (let from = 0; from < to; from++) {
      const score = best[from]!.score + counts.score(edges[from]!, edges[to]!) - COST_OF_CUT;
      if (score > choice.score) {
        choice.score = score;
        choice.from = from;
      }
    }
    best.push(choice);
  }
  const cuts: number[] = [];
  for (let at = edges.length - 1; at >= 0; at = best[at]!.from) cuts.push(edges[at]!);
  return cuts;
}

/** The search is quadratic, so a busy history is cut only around stretches that are long for its overall rate. */
function candidateEdges(counts: FailureCounts): number[] {
  const { streaks, runs } = counts;
  const edges = [0];
  for (const { start, end } of streaks) edges.push(start, end);
  edges.push(runs);
  if (edges.length <= FEW_EDGES) return [...new Set(edges)];
  const rate = counts.rate({ start: 0, end: runs });
  const surprise = [-Math.log(1 - rate), -Math.log(rate)];
  const isLong = (at: number): boolean => (edges[at + 1]! - edges[at]!) * surprise[at % 2]! >= SURPRISING;
  return [...new Set(edges.filter((_, at) => at === 0 || at === edges.length - 1 || isLong(at) || isLong(at - 1)))];
}

const PLAIN = { passes: 20, failures: 10 };
const QUIET_RUNS = 10;
/** A few flakes say little of their true rate. */
const MARGIN = 3;
const TOO_UNLIKELY = 0.001;

/** Breaks that anyone would call so, though the history is too short or too busy for the odds to. */
function plainCuts({ streaks, runs }: FailureCounts): number[] {
  if (streaks.length === 1 && lengthOf(streaks[0]!) >= BRIEF) return [streaks[0]!.start, streaks[0]!.end];
  const strayFailures = sumOf(streaks, (streak) => (lengthOf(streak) < BRIEF ? lengthOf(streak) : 0));
  const cuts: number[] = [];
  streaks.forEach((streak, at) => {
    const length = lengthOf(streak);
    const quiet = streak.start - (streaks[at - 1]?.end ?? 0);
    if (length === 1 || quiet < QUIET_RUNS) return;
    // By the test's own flakes. A streak that is still going on had only one place to turn up in.
    const flakeRate = (MARGIN * (strayFailures - (length < BRIEF ? length : 0)) + PRIOR.failures) / runs;
    const isNoChance =
      streak.end === runs
        ? flakeRate ** length < TOO_UNLIKELY
        : length >= BRIEF && runs * flakeRate ** length < TOO_UNLIKELY / 3;
    if (!isNoChance && (length < PLAIN.failures || quiet < PLAIN.passes)) return;
    cuts.push(streak.start);
    if ((streaks[at + 1]?.start ?? runs) - streak.end > BRIEF) cuts.push(streak.end);
  });
  return cuts;
}

/** Failures and then only passes: that is a fix, even while the passes are few. */
function withFixSplitOff(counts: FailureCounts, { start, end }: Streak): Streak[] {
  const failures = counts.failures(start, end);
  const fix = start + failures;
  return failures > BRIEF && fix < end && counts.failures(start, fix) === failures
    ? [
        { start, end: fix },
        { start: fix, end },
      ]
    : [{ start, end }];
}
