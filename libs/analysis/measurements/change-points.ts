import { cheapestPartition, OUTLIER } from './partition';
import { median, nthLowest, rankTest, relativeScaleOf, type Sample, studentTest } from './statistics';

/** A lasting move of a series to another level. */
export interface ChangePoint {
  /** The first point of the new level is one of these or between them. */
  earliest: number;
  latest: number;
  /** Medians of the points on either side. */
  before: number;
  after: number;
}

/** A level of fewer points is a spike. At either end of a series, where more may follow or have gone before, fewer do. */
const FEWEST_POINTS = { inside: 5, atEnd: 3 };
/** Of each side, so many of the nearest points are compared. */
const POINTS_COMPARED = 40;
const LEAST = { z: 3.3, superiority: 0.75, change: 0.005, noise: 0.001, timesTheNoise: 1 };
/** Too few points for a rank test still show a change, if the gap between the sides is so many times their spread. */
const CLEAR_GAP = 3;
/** A series of fewer points has few places for a cut by chance. */
const SHORT = 60;
/** So sides that do not overlap need less there: this z, and a step of so many standard errors. */
const APART = { z: 2.5, standardErrors: 6 };
/** Or Student's test reaches this z, for a step of at least this factor. It goes by the sides' own spread, of which `noiseOf` sees too much in few points. */
const APART_BY_FAR = { z: 3, step: Math.log(1.5) };
/**
 * Two points are a level if they lie this far from their neighbours, which is more than a busy machine does. They must be
 * a series' first two, or the last two of one so young that nothing else could be said of it.
 */
const PAIR = { gap: Math.log(2.5), young: 10 };
/** How far from a cut its real place is looked for, and the chance that is left out on each side. */
const PLACE = { reach: 12, tail: 0.05 };

interface Stretch {
  start: number;
  end: number;
  /** Without the spikes in it. */
  places: number[];
}

/** For a few hundred points, whose noise is alike. `SeriesChanges` takes a series of any length. */
export function changePointsOf(values: Sample): ChangePoint[] {
  if (values.length < 4) return [];
  const scale = relativeScaleOf(values);
  const points = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) points[at] = scale(values[at]!);
  const noise = noiseOf(points);
  for (let at = 0; at < points.length; at++) points[at]! /= noise;
  const starts = cheapestPartition(points);
  if (starts.length === 1) return [];

  const stretches = withoutWeakCuts(stretchesOf(starts, points, noise), points, noise);
  return stretches.slice(1).map((later, at) => {
    const [before, after] = sidesOf(stretches[at]!, later, values);
    return { ...placeOfCut(stretches[at]!, later, points), before: median(before), after: median(after) };
  });
}

/** From differences between points, which a step hardly touches. They lie a little apart, since neighbours share their machine's mood. */
function noiseOf(points: Float64Array): number {
  const lag = points.length < SHORT ? 1 : 4;
  const differences = new Float64Array(points.length - lag);
  for (let at = 0; at < differences.length; at++) differences[at] = Math.abs(points[at + lag]! - points[at]!);
  const cap = nthLowest(differences, Math.floor(0.85 * (differences.length - 1)));
  let squares = 0;
  for (let at = 0; at < differences.length; at++) squares += Math.min(differences[at]!, cap) ** 2;
  return Math.max(LEAST.noise, Math.sqrt(squares / differences.length / 2));
}

/** Without the spikes. */
function stretchesOf(starts: readonly number[], points: Float64Array, noise: number): Stretch[] {
  const count = points.length;
  const isLasting = (start: number, end: number): boolean =>
    end - start >= (start === 0 || end === count ? FEWEST_POINTS.atEnd : FEWEST_POINTS.inside);
  // Where the noise seems less than it is, a short level is cut in pieces, which would each pass for a spike.
  const joined = starts.filter(
    (start, at) =>
      at === 0 ||
      isLasting(starts[at - 1]!, start) ||
      isLasting(start, starts[at + 1] ?? count) ||
      Math.abs(points[start]! - points[start - 1]!) * noise >= PAIR.gap,
  );
  const all = joined.map((start, at): Stretch => {
    const end = joined[at + 1] ?? count;
    return { start, end, places: Array.from({ length: end - start }, (_, step) => start + step) };
  });
  const isFarPair = ({ start, end }: Stretch): boolean => {
    const cut = start === 0 ? 1 : end === count && count < PAIR.young ? all.length - 1 : undefined;
    if (end - start !== 2 || cut === undefined) return false;
    return roomBetween(...sidesOf(all[cut - 1]!, all[cut]!, points)) * noise >= PAIR.gap;
  };
  return all.filter((one) => isLasting(one.start, one.end) || isFarPair(one));
}

function sidesOf(earlier: Stretch, later: Stretch, values: Sample): [number[], number[]] {
  const valuesAt = (places: readonly number[]): number[] => places.map((place) => values[place]!);
  return [valuesAt(earlier.places.slice(-POINTS_COMPARED)), valuesAt(later.places.slice(0, POINTS_COMPARED))];
}

/** The weakest goes first, since that strengthens its neighbours. */
function withoutWeakCuts(stretches: Stretch[], points: Float64Array, noise: number): Stretch[] {
  for (;;) {
    const strengths = stretches
      .slice(1)
      .map((later, at) => strengthOf(...sidesOf(stretches[at]!, later, points), noise, points.length < SHORT));
    const weakest = Math.min(...strengths);
    if (weakest >= 1) return stretches;
    const at = strengths.indexOf(weakest);
    const [earlier, later] = [stretches[at]!, stretches[at + 1]!];
    stretches.splice(at, 2, { start: earlier.start, end: later.end, places: [...earlier.places, ...later.places] });
  }
}

/** 1 or more if it passes every test. The points are in units of `noise`. */
function strengthOf(before: readonly number[], after: readonly number[], noise: number, isShort: boolean): number {
  const { z, superiority } = rankTest(before, after);
  const step = Math.abs(median(after) - median(before));
  const gap = roomBetween(before, after) / Math.max(1, halfRangeOf(before), halfRangeOf(after));
  const standardErrors = step / Math.sqrt(1 / before.length + 1 / after.length);
  const apart =
    isShort && gap > 0
      ? Math.max(
          Math.min(Math.abs(z) / APART.z, standardErrors / APART.standardErrors),
          Math.min(studentTest(before, after) / APART_BY_FAR.z, (step * noise) / APART_BY_FAR.step),
        )
      : 0;
  return Math.min(
    Math.max(Math.abs(z) / LEAST.z, gap / CLEAR_GAP, apart),
    Math.abs(superiority - 0.5) / (LEAST.superiority - 0.5),
    step / Math.max(LEAST.change / noise, LEAST.timesTheNoise),
  );
}

/** Below zero if the sides overlap. */
function roomBetween(before: readonly number[], after: readonly number[]): number {
  return Math.max(Math.min(...after) - Math.max(...before), Math.min(...before) - Math.max(...after));
}

const halfRangeOf = (side: readonly number[]): number => (Math.max(...side) - Math.min(...side)) / 2;

/** Weighs each place near the cut by how well the two levels fit the points with the cut there. */
function placeOfCut(earlier: Stretch, later: Stretch, points: Float64Array): Pick<ChangePoint, 'earliest' | 'latest'> {
  const [before, after] = sidesOf(earlier, later, points).map(median) as [number, number];
  const first = Math.max(earlier.start + 1, earlier.end - PLACE.reach);
  const last = Math.min(later.end - 1, later.start + PLACE.reach);
  // Beside a large step, a point that is a little off one level is still no outlier to it.
  const cost = (distance: number): number =>
    Math.min(Math.abs(distance), Math.max(OUTLIER, Math.abs(after - before) / 2)) ** 2;
  const costs = [0];
  for (let at = first; at < last; at++)
    costs.push(costs.at(-1)! + cost(points[at]! - before) - cost(points[at]! - after));
  const least = Math.min(...costs);
  let sum = 0;
  const sums = costs.map((own) => (sum += Math.exp((least - own) / 2)));
  const placeAt = (share: number): number => first + sums.findIndex((sofar) => sofar >= share * sum);
  return { earliest: placeAt(PLACE.tail), latest: placeAt(1 - PLACE.tail) };
}
