import type { Measurement } from '@libs/domain/measurements/measurement';
import { changePointsOf } from './change-points';
import { median, quantile, relativeChange, relativeScaleOf, sorted } from './statistics';

export const MEASUREMENT_VERDICTS = ['slower', 'unsure', 'faster', 'same', 'no-history'] as const;

export interface MeasurementJudgement {
  verdict: (typeof MEASUREMENT_VERDICTS)[number];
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

/** `history` has one value for each commit up to the base, oldest first, in the measurement's unit. */
export function judgeMeasurement(
  { values, better }: Pick<Measurement, 'values' | 'better'>,
  history: readonly number[],
  { seriesCount, leastChange }: GateSettings,
): MeasurementJudgement {
  const [value, points] = [median(values), history.length];
  if (points < FEWEST_POINTS) return { verdict: 'no-history', value, points };
  const scale = relativeScaleOf([...history, ...values]);
  const worse = (one: number): number => (better === 'lower' ? scale(one) : -scale(one));
  const { base, residuals } = levelOf(history, worse);
  const noise = noiseOf(residuals);
  // A series with a second mode or frequent spikes allows for those too.
  const allowed = Math.max(
    deviationsFor(seriesCount, points) * noise,
    quantile(residuals, 0.98) + 2 * noise,
    leastChange,
  );
  const excess = sorted(values.map((one) => worse(one) - worse(base)));
  // A spike in one run must not decide, so nearly all of the values have to agree.
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) =>
    excess.length > 3 ? quantile(excess, share) : quantile(excess, 2 * share - 0.5),
  ) as [number, number, number];
  const hasSpiked = points < 10 || residuals.at(-1)! > allowed;
  const isBeyondSpikes = values.length > 1 || (!hasSpiked && low > 4 * allowed);
  const verdict =
    low > allowed && isBeyondSpikes
      ? 'slower'
      : middle > allowed && low > 0.6 * allowed
        ? 'unsure'
        : high < -allowed
          ? 'faster'
          : 'same';
  return { verdict, value, points, base, change: relativeChange(base, value), allowed: Math.expm1(allowed) };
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
