/** A value costs no more than one that is this many times the noise from its level, so that a spike cannot pay for a cut. */
export const OUTLIER = 3;
const MOST_COST = OUTLIER * OUTLIER;
const LEVELS_PER_NOISE = 2;
const RECENT_LEVELS = 32;
/** What a cut costs, times the logarithm of the number of points. */
const PENALTY = 3.5;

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
    const point = points[at]!;
    const afterCut = best + penalty;
    let bestLevel = 0;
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
      bestLevel = level;
    }
    lastStart[at] = starts[bestLevel]!;
  }
  const cuts: number[] = [];
  for (let end = points.length; end > 0; end = cuts[0]!) cuts.unshift(lastStart[end - 1]!);
  return cuts;
}

/** The lesser of the square and `MOST_COST`, without the branch that the processor would often guess wrong. */
function costOf(distance: number): number {
  const square = distance * distance;
  return (square + MOST_COST - Math.abs(square - MOST_COST)) / 2;
}

function levelsOf(points: Float64Array): Float64Array {
  const levels = new Set<number>();
  // Nearly every point is on a level seen before, and this tells so sooner than the set.
  const recent = new Array<number>(RECENT_LEVELS).fill(NaN);
  for (let at = 0; at < points.length; at++) {
    const step = Math.floor(points[at]! * LEVELS_PER_NOISE + 0.5);
    const slot = step & (RECENT_LEVELS - 1);
    if (recent[slot] !== step) levels.add((recent[slot] = step) / LEVELS_PER_NOISE);
  }
  return new Float64Array([...levels]);
}
