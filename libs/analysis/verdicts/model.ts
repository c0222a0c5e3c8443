import { KINDS } from '../states';
import { type TestRecord, VERDICT_COMMITS } from './record';

/** A logistic model of whether a test that has flaked before has now really broken. scripts/fit-verdicts.mjs fits it. */
export const MODEL = {
  intercept: -2.36,
  weights: { quietRuns: 0.34, freshNeighbours: 2.25, streaks: -1.81, retries: -0.93, isMarked: -1.46, isCrash: -3.06 },
  /** Low, because a missed regression costs far more than a second look. */
  threshold: 0.07,
};

export type Model = typeof MODEL;
export type Features = Model['weights'];

/** `freshNeighbours` counts the other failures of the run, in the same folder, of tests that have not failed lately. */
export function featuresOf(record: TestRecord, kind: number, freshNeighbours: number): Features {
  return {
    quietRuns: Math.log1p(Math.min(record.sinceFailure, VERDICT_COMMITS)),
    freshNeighbours: Math.log1p(freshNeighbours),
    streaks: Math.log1p(record.fadedStreaks),
    retries: Math.log1p(record.fadedRetries),
    isMarked: Number(record.isMarked),
    isCrash: Number(kind === KINDS.crash),
  };
}

export function chanceOfBreak(features: Features, { intercept, weights }: Model): number {
  const names = Object.keys(weights) as (keyof Features)[];
  return 1 / (1 + Math.exp(-names.reduce((sum, name) => sum + weights[name] * features[name], intercept)));
}
