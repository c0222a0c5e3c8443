import type { Measurement } from '@libs/domain/measurements/measurement';
import { viewOf } from '@libs/support/bytes';
import type { MeasurementBlock } from '../../measurements/measurements.tables';

/*
 * One run's values for a stretch of series numbers. Each series has, in little-endian:
 *   its slot (1 byte), the index of its unit (1 byte), how many values it has (4 bytes), and the values (8 bytes each).
 */
export const SERIES_PER_BLOCK = 128;
const HEADER_BYTES = 6;
const VALUE_BYTES = 8;

export const blockOf = (series: number): number => Math.floor(series / SERIES_PER_BLOCK);

export function encodeBlock(entries: readonly (readonly [series: number, Measurement])[]): MeasurementBlock {
  const units: MeasurementBlock['units'] = [];
  const packed = Buffer.alloc(
    entries.reduce((sum, [, { values }]) => sum + HEADER_BYTES + VALUE_BYTES * values.length, 0),
  );
  let at = 0;
  for (const [series, { unit, better, values }] of entries) {
    const known = units.findIndex((other) => other[0] === unit && other[1] === better);
    at = packed.writeUInt8(series % SERIES_PER_BLOCK, at);
    at = packed.writeUInt8(known >= 0 ? known : units.push([unit, better]) - 1, at);
    at = packed.writeUInt32LE(values.length, at);
    for (const value of values) at = packed.writeDoubleLE(value, at);
  }
  return { units, packed };
}

/** `wantedSlots` spares the decoding of the other series' values. */
export function forEachSeries(
  { block, units, packed }: MeasurementBlock & { block: number },
  visit: (series: number, values: number[], unit: MeasurementBlock['units'][number]) => void,
  wantedSlots?: readonly boolean[],
): void {
  const view = viewOf(packed);
  const { length } = packed;
  for (let at = 0; at < length;) {
    const slot = packed[at]!;
    const count = view.getUint32(at + 2, true);
    if (wantedSlots?.[slot] !== false) {
      const values = new Array<number>(count);
      for (let n = 0; n < count; n++) values[n] = view.getFloat64(at + HEADER_BYTES + VALUE_BYTES * n, true);
      visit(block * SERIES_PER_BLOCK + slot, values, units[packed[at + 1]!]!);
    }
    at += HEADER_BYTES + VALUE_BYTES * count;
  }
}

/** For each slot of a block, whether its series is wanted. */
export function slotsWanted(block: number, isWanted: (series: number) => boolean): boolean[] {
  return Array.from({ length: SERIES_PER_BLOCK }, (_, slot) => isWanted(block * SERIES_PER_BLOCK + slot));
}
