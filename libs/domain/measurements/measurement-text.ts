import { seriesName, type Measurement } from './measurement';

export function valueText(value: number, unit: string): string {
  const isPlain = value === 0 || Math.abs(value) >= 1e-6;
  const digits = value.toLocaleString('en', {
    maximumSignificantDigits: 4,
    notation: isPlain ? 'standard' : 'scientific',
  });
  return `${digits} ${unit}`.trimEnd();
}

/** `change` is a share. */
export function changeText(change: number): string {
  return change.toLocaleString('en', { style: 'percent', signDisplay: 'exceptZero', maximumFractionDigits: 1 });
}

export function moveText(series: Pick<Measurement, 'test' | 'metric' | 'unit'>, before: number, after: number): string {
  return `${seriesName(series)}, ${valueText(before, series.unit)} to ${valueText(after, series.unit)}`;
}
