import type { NinjaProfile, NinjaTotals, ScheduledStep, Step } from '@libs/domain/build-times/build-profile';
import { sumOf } from '@libs/support/collections';

const MOST_STEPS = 20_000;

const endOf = ({ start_ms, ms }: Step): number => start_ms + ms;
const firstStartOf = (steps: readonly Step[]): number =>
  steps.reduce((first, { start_ms }) => Math.min(first, start_ms), steps[0]?.start_ms ?? 0);

export function ninjaTotalsOf(steps: readonly Step[]): NinjaTotals {
  const lastEnd = steps.reduce((last, step) => Math.max(last, endOf(step)), 0);
  return { steps: steps.length, wall_ms: lastEnd - firstStartOf(steps), cpu_ms: sumOf(steps, ({ ms }) => ms) };
}

/** The builds of several folders stand one after another. */
export function ninjaProfileOf(builds: readonly (readonly Step[])[]): NinjaProfile {
  let offset = 0;
  const steps = builds.flatMap((own) => {
    const shift = offset - firstStartOf(own);
    offset += ninjaTotalsOf(own).wall_ms;
    return own.map((step) => ({ ...step, start_ms: step.start_ms + shift }));
  });
  steps.sort((a, b) => a.start_ms - b.start_ms || a.ms - b.ms);
  const freeFrom: number[] = [];
  const lanes = steps.map((step) => {
    const free = freeFrom.findIndex((time) => time <= step.start_ms);
    const lane = free < 0 ? freeFrom.length : free;
    freeFrom[lane] = endOf(step);
    return lane;
  });
  const idleUpTo = idleTimes(steps, freeFrom.length);
  const timeline = steps.map((step, at): ScheduledStep => ({
    ...step,
    lane: lanes[at]!,
    idle_ms: idleUpTo.get(endOf(step))! - idleUpTo.get(step.start_ms)!,
  }));
  const kept = new Set(timeline.toSorted((a, b) => b.ms - a.ms).slice(0, MOST_STEPS));
  return { ...ninjaTotalsOf(steps), lanes: freeFrom.length, timeline: timeline.filter((step) => kept.has(step)) };
}

/** For each start and end, how long half of the lanes or more had stood empty until then. */
function idleTimes(steps: readonly Step[], lanes: number): Map<number, number> {
  const moments = steps.flatMap((step) => [[step.start_ms, 1] as const, [endOf(step), -1] as const]);
  const idleUpTo = new Map<number, number>();
  let [running, idle, since] = [0, 0, 0];
  for (const [time, change] of moments.sort((a, b) => a[0] - b[0])) {
    if (running <= lanes / 2) idle += time - since;
    idleUpTo.set(time, idle);
    running += change;
    since = time;
  }
  return idleUpTo;
}
