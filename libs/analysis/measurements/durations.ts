import { type ChangePoint, changePointsOf } from './change-points';
import { undoingOf } from './series-changes';
import { median } from './statistics';

/** Tests are not benchmarks: their times are rough, and only a large step is worth a person's time. */
const LEAST = { share: 0.2, milliseconds: 20 };
const USUAL_OF = 5;

/** Of the latest few, so that one slow run does not make a test the slowest. */
export const usualTime = (times: readonly number[]): number => median(times.slice(-USUAL_OF));

/** The rises in a series of milliseconds that have not been undone. */
export function slowdownsOf(times: readonly number[]): ChangePoint[] {
  if (Math.max(...times) < LEAST.milliseconds) return [];
  const isLarge = ({ before, after }: ChangePoint): boolean =>
    after - before >= Math.max(LEAST.milliseconds, LEAST.share * before);
  return changePointsOf(times).filter((change, at, all) => isLarge(change) && !undoingOf(all, at));
}
