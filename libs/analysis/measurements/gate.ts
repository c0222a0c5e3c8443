import type { Direction, Measurement } from '@libs/domain/measurements/measurement';
import { changePointsOf } from './change-points';
import { median, quantile, relativeChange, relativeScaleOf, sorted } from './statistics';

export const MEASUREMENT_VERDICTS = ['slower', 'unsure', 'faster', 'same', 'no-history'] as const;

/** Why a verdict is "unsure", where one more run of the change may not settle it. */
export const MEASUREMENT_DOUBTS = ['direction', 'base-moved', 'base-spiked'] as const;

export interface MeasurementJudgement {
  verdict: (typeof MEASUREMENT_VERDICTS)[number];
  doubt?: (typeof MEASUREMENT_DOUBTS)[number];
  /** The median of the change's values. */
  value: number;
  /** How many of the base's commits it was held against. */
  points: number;
  /** Their level, and the change from it as a share. */
  base?: number;
  change?: number;
  /** The worst change that the base's noise allows, as a share. */
  allowed?: number;
}

export interface GateSettings {
  /** How many series are judged together. The more, the likelier one is far out by chance. */
  seriesCount: number;
  /** A smaller change, as a share, is none. */
  leastChange: number;
}

/** So many of the base's latest commits tell its noise. */
export const GATE_COMMITS = 100;
const LEVEL_POINTS = 40;
const FEWEST_POINTS = 3;
const LEAST_NOISE = 0.001;
/** So many commits in a row at another level are not yet a change. */
const MOST_ODD = 2;
/** So many times the allowance is no ordinary spike. */
const FAR = 4;

/** `history` has one value for each commit up to the base, oldest first, in the measurement's unit. */
export function judgeMeasurement(
  { values, better }: Pick<Measurement, 'values' | 'better'>,
  history: readonly number[],
  settings: GateSettings,
  betterAtBase: Direction = better,
): MeasurementJudgement {
  const [value, points] = [median(values), history.length];
  if (points < FEWEST_POINTS) return { verdict: 'no-history', value, points };
  const scale = relativeScaleOf([...history, ...values]);
  const worse = (one: number): number => (better === 'lower' ? scale(one) : -scale(one));
  const { base, residuals } = levelOf(history, worse);
  const excessOf = (one: number): number => worse(one) - worse(base);
  const excess = sorted(values.map(excessOf));
  const allowed = allowanceOf(residuals, settings);
  const verdict = verdictOf(excess, allowed, points < 10 || residuals.at(-1)! > allowed);
  const doubt =
    better !== betterAtBase && Math.abs(excessOf(value)) > allowed
      ? 'direction'
      : doubtOfBase(verdict, excess, history.slice(-MOST_ODD).map(excessOf), residuals, settings);
  const figures = { value, points, base, change: relativeChange(base, value), allowed: Math.expm1(allowed) };
  return doubt ? { verdict: 'unsure', doubt, ...figures } : { verdict, ...figures };
}

/** A series with a second mode or frequent spikes allows for those too. */
function allowanceOf(residuals: Float64Array, { seriesCount, leastChange }: GateSettings): number {
  const noise = noiseOf(residuals);
  return Math.max(
    deviationsFor(seriesCount, residuals.length) * noise,
    quantile(residuals, 0.98) + 2 * noise,
    leastChange,
  );
}

/** A spike in one run must not decide, so nearly all of the values have to agree. */
function bulkOf(excess: Float64Array): { low: number; high: number } {
  const outside = excess.length > 3 ? 0.25 : 0;
  return { low: quantile(excess, outside), high: quantile(excess, 1 - outside) };
}

/** `excess` has how much worse than the base's level each value is, sorted. */
function verdictOf(excess: Float64Array, allowed: number, hasSpiked: boolean): MeasurementJudgement['verdict'] {
  const { low, high } = bulkOf(excess);
  if (low > allowed && (excess.length > 1 || (!hasSpiked && low > FAR * allowed))) return 'slower';
  // Over half, since just half may be one spike in two runs.
  const isMostlyBeyond = excess[Math.ceil(0.45 * excess.length) - 1]! > allowed;
  if (isMostlyBeyond || (quantile(excess, 0.5) > allowed && low > 0.6 * allowed)) return 'unsure';
  return high < -allowed ? 'faster' : 'same';
}

/** The base's level lags its `latest` commits, and in a short history an odd commit or two widen the allowance a long way. */
function doubtOfBase(
  verdict: MeasurementJudgement['verdict'],
  excess: Float64Array,
  latest: readonly number[],
  residuals: Float64Array,
  settings: GateSettings,
): MeasurementJudgement['doubt'] {
  const { low } = bulkOf(excess);
  const calm = allowanceOf(withoutOddest(residuals), settings);
  const last = latest.at(-1)!;
  if (verdict === 'slower') return last > calm && low - last <= calm ? 'base-moved' : undefined;
  if (verdict !== 'same') return undefined;
  const newLevel = Math.max(...latest);
  if (newLevel < -calm && low - newLevel > calm) return 'base-moved';
  return low > FAR * calm ? 'base-spiked' : undefined;
}

function withoutOddest(residuals: Float64Array): Float64Array {
  let rest = residuals;
  for (let left = Math.min(MOST_ODD, Math.floor(residuals.length / 4)); left > 0; left--)
    rest = rest.at(-1)! > -rest[0]! ? rest.subarray(0, -1) : rest.subarray(1);
  return rest;
}

/** The level since the series last changed, and how far each point lay from the level of its time, sorted. */
function levelOf(
  history: readonly number[],
  worse: (value: number) => number,
): { base: number; residuals: Float64Array } {
  const starts = [0, ...changePointsOf(history).map(({ earliest, latest }) => Math.round((earliest + latest) / 2))];
  const stretches = starts.map((start, at) => history.slice(start, starts[at + 1])).filter(({ length }) => length > 0);
  const residuals = stretches.flatMap((own) => {
    const level = worse(median(own));
    return own.map((value) => worse(value) - level);
  });
  return { base: median(stretches.at(-1)!.slice(-LEVEL_POINTS)), residuals: sorted(residuals) };
}

/** Their standard deviation, with the outer twentieths pulled in. */
function noiseOf(residuals: Float64Array): number {
  const [low, high] = [quantile(residuals, 0.05), quantile(residuals, 0.95)];
  const squares = residuals.reduce((sum, residual) => sum + Math.min(high, Math.max(low, residual)) ** 2, 0);
  return Math.max(LEAST_NOISE, Math.sqrt(squares / (residuals.length - 1)));
}

/** How far out the worst of so many series lies less than once in a hundred times, widened as Student's t is for few points. */
function deviationsFor(seriesCount: number, points: number): number {
  const z = Math.sqrt(2 * Math.log(100 * seriesCount));
  return z * (1 + (z * z + 1) / (4 * (points - 1)));
}
