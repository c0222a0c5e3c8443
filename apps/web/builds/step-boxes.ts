import { baseName, type NinjaProfile, type ScheduledStep } from '@libs/domain/build-times/build-profile';
import type { Box, Range } from './boxes';

export interface StepBox extends Box {
  step: ScheduledStep;
}

export function stepBoxesOf({ timeline }: NinjaProfile): StepBox[] {
  return timeline.map((step) => ({
    row: step.lane,
    from: step.start_ms,
    to: step.start_ms + step.ms,
    label: baseName(step.name),
    tone: step.idle_ms > step.ms / 2 ? 'idle' : 'plain',
    step,
  }));
}

/** When half of the lanes or more stood empty. None for a timeline that lacks steps, whose gaps prove nothing. */
export function idleStretchesOf({ timeline, steps, lanes }: NinjaProfile): Range[] {
  if (timeline.length < steps) return [];
  const changes = new Map<number, number>();
  for (const { start_ms: start, ms } of timeline) {
    changes.set(start, (changes.get(start) ?? 0) + 1);
    changes.set(start + ms, (changes.get(start + ms) ?? 0) - 1);
  }
  const stretches: [number, number][] = [];
  let [running, since] = [0, 0];
  for (const [time, change] of [...changes].sort(([a], [b]) => a - b)) {
    if (running <= lanes / 2 && time > since) {
      if (stretches.at(-1)?.[1] === since) stretches.at(-1)![1] = time;
      else stretches.push([since, time]);
    }
    [running, since] = [running + change, time];
  }
  return stretches;
}

/** A step with as much again on either side, to show what it waited for and what waited for it. */
export function surroundingsOf({ from, to }: Box, wallMs: number): Range {
  return [Math.max(0, 2 * from - to), Math.min(Math.max(wallMs, to), 2 * to - from)];
}
