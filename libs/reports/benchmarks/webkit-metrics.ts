import type { Measurement } from '@libs/domain/measurements/measurement';

type Kind = Pick<Measurement, 'unit' | 'better'>;

const ENDINGS: readonly [RegExp, Kind][] = [
  [/(Time|Duration)$/, { unit: 'ms', better: 'lower' }],
  [/(Malloc|Heap|Allocations|Size)$/, { unit: 'B', better: 'lower' }],
  [/Power$/, { unit: 'W', better: 'lower' }],
  [/FrameRate$/, { unit: 'fps', better: 'higher' }],
  [/Runs$/, { unit: '/s', better: 'higher' }],
  [/Score$/, { unit: 'pt', better: 'higher' }],
];

/** In WebKit, the end of a metric's name gives its unit and its direction. */
export const kindOfMetric = (metric: string): Kind | undefined => ENDINGS.find(([ending]) => ending.test(metric))?.[1];
