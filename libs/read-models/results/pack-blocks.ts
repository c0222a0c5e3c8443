import type { JsonObject } from '@libs/support/json/values';
import type { ProjectedRun } from '../read-model';
import { BLOCK_SIZE, type BlockContent, encodeBlock, type PaletteEntry } from '../shared/blocks/block-format';

const ABSENT = -1;

export interface PackedRun {
  /** By block number. Blocks with none of the run's tests are left out. */
  blocks: Map<number, Buffer>;
  /** Tests, by their index in the run, whose name came again later. The later one is kept. */
  shadowed: number[];
}

export function packBlocks(run: ProjectedRun): PackedRun {
  const { numbers } = run.tests;
  const testsBySlot = new Map<number, Int32Array>();
  const shadowed: number[] = [];
  let block = ABSENT;
  let tests: Int32Array | undefined;
  for (let test = 0; test < numbers.length; test++) {
    const number = numbers[test]!;
    if (!tests || Math.floor(number / BLOCK_SIZE) !== block) {
      block = Math.floor(number / BLOCK_SIZE);
      tests = testsBySlot.get(block);
      if (!tests) testsBySlot.set(block, (tests = new Int32Array(BLOCK_SIZE).fill(ABSENT)));
    }
    const slot = number % BLOCK_SIZE;
    if (tests[slot] !== ABSENT) shadowed.push(tests[slot]!);
    tests[slot] = test;
  }
  const blocks = new Map([...testsBySlot].map(([number, slots]) => [number, encodeBlock(contentOf(run, slots))]));
  return { blocks, shadowed };
}

// Each block is encoded before the next is filled, so these serve them all.
const slots = new Uint16Array(BLOCK_SIZE);
const codes = new Uint16Array(BLOCK_SIZE);
const times = new Float64Array(BLOCK_SIZE);

function contentOf({ results, classified }: ProjectedRun, testsBySlot: Int32Array): BlockContent {
  const palette: PaletteEntry[] = [];
  const extras: BlockContent['extras'] = [];
  let count = 0;
  for (let slot = 0; slot < BLOCK_SIZE; slot++) {
    const test = testsBySlot[slot]!;
    if (test === ABSENT) continue;
    const keys = results.extras.size > 0 ? results.extras.get(test) : undefined;
    if (keys) extras.push([slot, withoutLog(keys)]);
    slots[count] = slot;
    codes[count] = codeFor(palette, classified.actual[test]!, classified.expected[test]!, keys !== undefined);
    times[count++] = results.times[test]!;
  }
  return {
    slots: slots.subarray(0, count),
    codes: codes.subarray(0, count),
    times: times.subarray(0, count),
    palette,
    extras,
  };
}

/** A palette has a handful of entries, with the common ones first, so searching beats hashing. */
function codeFor(palette: PaletteEntry[], actual: number, expected: number, hasExtras: boolean): number {
  for (let code = 0; code < palette.length; code++) {
    const entry = palette[code]!;
    if (entry.actual === actual && entry.expected === expected && entry.hasExtras === hasExtras) return code;
  }
  return palette.push({ actual, expected, hasExtras }) - 1;
}

/** A log is too large for a history. The row only says that the upload has one. */
function withoutLog({ log, ...keys }: JsonObject): JsonObject {
  return typeof log === 'string' && log !== '' ? { ...keys, has_log: true } : keys;
}
