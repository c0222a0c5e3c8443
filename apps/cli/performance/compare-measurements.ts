import {
  compareSamples,
  geometricMeanChange,
  type SampleComparison,
  type SampleSummary,
} from '@libs/analysis/measurements/compare-samples';
import { type Measurement, seriesName } from '@libs/domain/measurements/measurement';
import { changeText, valueText } from '@libs/domain/measurements/measurement-text';
import { factorBetween } from '@libs/domain/measurements/units';
import { EXIT } from '../exit-codes';
import { type Line, paint } from '../terminal';

export interface MeasurementComparison {
  measurements: (Omit<Measurement, 'values'> & SampleComparison)[];
  /** The mean change for the worse, as a share. */
  geometric_mean?: number;
  /** The names of the series that only one side has. */
  unmatched: string[];
}

const COLOURS = { slower: 'red', faster: 'green', same: 'gray', 'needs more runs': 'yellow' } as const;

/** In the head's units. `least` is in percent. */
export function compareMeasurements(
  base: readonly Measurement[],
  head: readonly Measurement[],
  least = 0,
): MeasurementComparison {
  const keyOf = ({ test, metric }: Measurement): string => JSON.stringify([test, metric]);
  const earlier = new Map(base.map((one) => [keyOf(one), one]));
  const unmatched: Measurement[] = [];
  const pairs = head.flatMap((one) => {
    const { values, ...series } = one;
    const other = earlier.get(keyOf(one));
    const factor = other && factorBetween(other.unit, one.unit);
    if (factor === undefined) {
      unmatched.push(one);
      return [];
    }
    earlier.delete(keyOf(one));
    return { ...series, base: other!.values.map((value) => value * factor), head: values };
  });
  const compared = compareSamples(pairs, least / 100);
  return {
    measurements: pairs.map((pair, at) => ({ ...pair, ...compared[at]! })),
    geometric_mean: geometricMeanChange(pairs),
    unmatched: [...new Set([...earlier.values(), ...unmatched].map(seriesName))],
  };
}

export function comparisonLines({ measurements, geometric_mean: mean, unmatched }: MeasurementComparison): Line[] {
  const sideText = ({ median, interval, count }: SampleSummary, unit: string): string =>
    `${valueText(median, unit)} (${interval ? `${interval.map((end) => valueText(end, '')).join(' to ')}, ` : ''}n=${count})`;
  return [
    ...measurements.flatMap((one): Line[] => [
      ['  ', paint(COLOURS[one.verdict], `${one.verdict} ${changeText(one.change)}`), `  ${seriesName(one)}`],
      [
        paint(
          'gray',
          `      ${sideText(one.base, one.unit)} against ${sideText(one.head, one.unit)}, p=${Number(one.p.toPrecision(2))}`,
        ),
      ],
    ]),
    ...unmatched.map((name) => `  on one side only  ${name}`),
    ...(mean !== undefined && measurements.length > 1
      ? [`  Geometric mean: ${changeText(Math.abs(mean)).replace('+', '')} ${mean > 0 ? 'worse' : 'better'}`]
      : []),
  ];
}

/** Where more runs are needed, or the sides have no series in common, it cannot tell. */
export function exitCodeOf(comparisons: readonly MeasurementComparison[]): number {
  const verdicts = comparisons.flatMap(({ measurements }) => measurements.map(({ verdict }) => verdict));
  if (verdicts.includes('slower')) return EXIT.findings;
  const isOpen =
    verdicts.includes('needs more runs') || comparisons.some(({ measurements }) => measurements.length === 0);
  return isOpen ? EXIT.failed : EXIT.ok;
}
