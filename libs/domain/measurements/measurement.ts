export const DIRECTIONS = ['lower', 'higher'] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** One metric of one test in one run. */
export interface Measurement {
  test: string;
  metric: string;
  /** "" if it has none. */
  unit: string;
  better: Direction;
  /** Its iterations. There is at least one, and all are finite. */
  values: number[];
}

/** For where nothing tells the direction: a unit per second is better higher, and any other lower. */
export function likelyDirection(unit: string): Direction {
  return /(\/|(?<![a-z])per[ _])(n|u|µ|μ|m)?s(ec|econd)?$|^(fps|rps|qps|[kmg]?hz)$/i.test(unit.trim())
    ? 'higher'
    : 'lower';
}

export const seriesName = ({ test, metric }: Pick<Measurement, 'test' | 'metric'>): string => `${test}: ${metric}`;
