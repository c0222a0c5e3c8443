import type { Configuration } from '@libs/domain/configurations/configuration';

const HOUR = 3600;
const DAY = 24 * HOUR;

/** Runs that start this close together, such as shards, are one beat of a job's rhythm. */
const TOGETHER = 120;
const FEWEST_BEATS = 5;
/** Nights and weekends take more than the rest of the time, and an earlier breakdown takes less. */
const USUAL_SHARE = 0.8;
export const LEAST_PATIENCE = 2 * HOUR;
/** A job that never pauses this long, for nearly a day, does not keep office hours. */
const ROUND_THE_CLOCK = { pause: 6 * HOUR, seenFor: 20 * HOUR };
const LONG_WEEKEND = 4 * DAY;

/** When one configuration's runs of a suite started. */
export interface JobStarts {
  configuration: Configuration;
  starts: number[];
}

/**
 * Whether a job has paused for much longer than it usually does. All times are in seconds, and the starts of its runs
 * may be in any order. The more of them there are, up to some weeks, the better it knows the job's weekends.
 */
export function hasGoneSilent(starts: readonly number[], now: number): boolean {
  return now > silentFrom(starts);
}

/** The time at which a job that runs no more will count as silent. Infinity if it has run too seldom to tell. */
export function silentFrom(starts: readonly number[]): number {
  const beats: number[] = [];
  const sorted = starts.toSorted((a, b) => a - b);
  for (const start of sorted) if (start - (beats.at(-1) ?? -Infinity) > TOGETHER) beats.push(start);
  if (beats.length < FEWEST_BEATS) return Infinity;

  const seenFor = beats.at(-1)! - beats[0]!;
  const pause = usualPause(beats, seenFor);
  const isRoundTheClock = pause < ROUND_THE_CLOCK.pause && seenFor >= ROUND_THE_CLOCK.seenFor;
  const mayHaveUnseenWeekends = !isRoundTheClock && seenFor < 7 * DAY;
  const patience = 2 * pause + Math.min(pause, DAY / 2);
  return sorted.at(-1)! + Math.max(patience, mayHaveUnseenWeekends ? LONG_WEEKEND : LEAST_PATIENCE);
}

/** Weighted by length: a busy team's nights are few among its pauses, but take most of the time. */
function usualPause(beats: readonly number[], seenFor: number): number {
  const pauses = beats.slice(1).map((start, at) => start - beats[at]!);
  let covered = 0;
  return pauses.sort((a, b) => a - b).find((pause) => (covered += pause) >= USUAL_SHARE * seenFor)!;
}
