/** A value costs no more than one that is this many times the noise from its level, so that a spike cannot pay for a cut. */
export const OUTLIER = 3;
const LEVELS_PER_NOISE = 2;
/** What a cut costs, times the logarithm of the number of points. */
const PENALTY = 3.5;

/** `distance` is in units of the noise. */
const costOf = (distance: number): number => Math.min(distance * distance, OUTLIER * OUTLIER);

/**
 * The cheapest way to divide points into level stretches, as the start of each. The points are in units of the noise.
 * Each stretch takes one of a few levels, so one pass that keeps the best cost of ending on each level finds it.
 */
export function cheapestPartition(points: Float64Array): number[] {
  const levels = levelsOf(points);
  const penalty = PENALTY * Math.log(points.length);
  const costs = new Float64Array(levels.length);
  const starts = new Int32Array(levels.length);
  const lastStart = new Int32Array(points.length);
  let best = 0;
  for (let at = 0; at < points.length; at++) {
    const [point, afterCut] = [points[at]!, best + penalty];
    best = Infinity;
    for (let level = 0; level < levels.length; level++) {
      let cost = costs[level]!;
      if (cost > afterCut) {
        cost = afterCut;
        starts[level] = at;
      }
      costs[level] = cost += costOf(point - levels[level]!);
      if (cost >= best) continue;
      best = cost;
      lastStart[at] = starts[level]!;
    }
  }
  const cuts: number[] = [];
  for (let end = points.length; end > 0; end = cuts[0]!) cuts.unshift(lastStart[end - 1]!);
  return cuts;
}

function levelsOf(points: Float64Array): Float64Array {
  const steps = new Set<number>();
  for (let at = 0; at < points.length; at++) steps.add(Math.round(points[at]! * LEVELS_PER_NOISE));
  return Float64Array.from(steps, (step) => step / LEVELS_PER_NOISE);
}
