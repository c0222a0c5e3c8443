import { InvalidInput, quote, TooLarge } from '@libs/support/errors';
import { invalid, optional, readName, readObject, readText } from '@libs/support/json/values';
import { LIMITS } from '../limits';
import { type Direction, DIRECTIONS, likelyDirection, type Measurement, seriesName } from './measurement';
import { factorBetween } from './units';

/** Far above any real value, and low enough for sums of squares. */
const LARGEST = 1e30;

/** Entries with one test and metric are joined, as further iterations. */
export function readMeasurements(value: unknown, field: string): Measurement[] {
  if (value == null) return [];
  if (!Array.isArray(value)) throw invalid(field, 'a list', value);
  const bySeries = new Map<string, Measurement>();
  value.forEach((entry, at) => {
    const one = readMeasurement(entry, `${field}[${at}]`);
    const key = JSON.stringify([one.test, one.metric]);
    const earlier = bySeries.get(key);
    if (!earlier) return void bySeries.set(key, one);
    const factor = factorBetween(one.unit, earlier.unit);
    if (factor === undefined)
      throw new InvalidInput(
        `${field} has ${quote(seriesName(one))} both in ${quote(earlier.unit)} and in ${quote(one.unit)}`,
      );
    for (const iteration of one.values) earlier.values.push(iteration * factor);
  });
  return [...bySeries.values()];
}

function readMeasurement(value: unknown, field: string): Measurement {
  const entry = readObject(value, field);
  const test = readText(entry.test, `${field}.test`).toWellFormed();
  if (test === '') throw invalid(`${field}.test`, 'a non-empty string', test);
  if (Buffer.byteLength(test) > LIMITS.testNameBytes)
    throw new TooLarge(`${field}.test is longer than the limit of ${LIMITS.testNameBytes} bytes (testNameBytes)`);
  const metric = readName(entry.metric, `${field}.metric`);
  const unit = optional(entry.unit, `${field}.unit`, readName) ?? '';
  const better = optional(entry.better, `${field}.better`, readDirection) ?? likelyDirection(unit);
  const { values } = entry;
  const at = (): string => `${field}.values, of ${quote(seriesName({ test, metric }))},`;
  if (!Array.isArray(values) || values.length === 0) throw invalid(at(), 'a list of at least one number', values);
  if (values.length > LIMITS.iterations)
    throw new TooLarge(`${at()} has more iterations than the limit of ${LIMITS.iterations}`);
  const bad = values.findIndex((one) => typeof one !== 'number' || !(Math.abs(one) <= LARGEST));
  if (bad >= 0) throw invalid(`Each of ${at()}`, `a number of at most ${LARGEST}`, values[bad]);
  return { test, metric, unit, better, values: [...(values as number[])] };
}

function readDirection(value: unknown, field: string): Direction {
  const direction = DIRECTIONS.find((word) => word === value);
  if (!direction) throw invalid(field, '"lower" or "higher"', value);
  return direction;
}
