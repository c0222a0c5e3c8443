import { brotliDecompressSync } from 'node:zlib';
import type { Outcomes } from '@libs/domain/classification/classifier';
import { compress } from '@libs/domain/uploads/body-codec';
import { asBuffer } from '@libs/support/bytes';
import type { JsonObject } from '@libs/support/json/values';

/*
 * A block holds one run's results for 1,024 consecutive test numbers. One result can be read without decoding the rest.
 * All integers are little-endian.
 *
 *   header    u16 tests present, u16 palette entries, u8 bytes per time
 *   bitmap    a bit for each slot; left out when all are present
 *   palette   each distinct outcome: u32 actual (its top bit: has extras), u32 expected
 *   codes     an index into the palette for each test present: 0, 1 or 2 bytes, as the palette's size needs
 *   times     for each test present: u16 or u32 (all ones: none), f64 (NaN: none), or left out
 *   extras    the rest, if any: brotli of the JSON [[slot, keys], …]
 */
export const BLOCK_SIZE = 1024;
const HEADER_BYTES = 5;
const PALETTE_ENTRY_BYTES = 8;
const HAS_EXTRAS = 0x80000000;

export interface PaletteEntry {
  actual: Outcomes;
  expected: Outcomes;
  hasExtras: boolean;
}

/** `slots`, `codes` and `times` have an entry for each test present, in slot order. */
export interface BlockContent {
  slots: Uint16Array;
  codes: Uint16Array;
  times: Float64Array;
  palette: PaletteEntry[];
  extras: [slot: number, keys: JsonObject][];
}

export interface StoredResult {
  actual: Outcomes;
  expected: Outcomes;
  time?: number;
  extras?: JsonObject;
}

interface Layout {
  codeBytes: number;
  palette: number;
  codes: number;
  times: number;
  extras: number;
}

function layoutOf(count: number, paletteSize: number, timeBytes: number): Layout {
  const codeBytes = paletteSize === 1 ? 0 : paletteSize <= 256 ? 1 : 2;
  const palette = HEADER_BYTES + (count === BLOCK_SIZE ? 0 : BLOCK_SIZE / 8);
  const codes = palette + paletteSize * PALETTE_ENTRY_BYTES;
  const times = codes + count * codeBytes;
  return { codeBytes, palette, codes, times, extras: times + count * timeBytes };
}

export function encodeBlock({ slots, codes, times, palette, extras }: BlockContent): Buffer {
  const count = slots.length;
  const timeBytes = bytesPerTime(times);
  const layout = layoutOf(count, palette.length, timeBytes);
  const packedExtras = extras.length > 0 ? compress(Buffer.from(JSON.stringify(extras))) : undefined;
  const block = Buffer.allocUnsafe(layout.extras + (packedExtras?.length ?? 0)).fill(0, 0, layout.palette);
  block.writeUInt16LE(count, 0);
  block.writeUInt16LE(palette.length, 2);
  block[4] = timeBytes;
  if (count < BLOCK_SIZE) {
    for (let index = 0; index < count; index++) block[HEADER_BYTES + (slots[index]! >> 3)]! |= 1 << (slots[index]! & 7);
  }
  palette.forEach(({ actual, expected, hasExtras }, code) => {
    block.writeUInt32LE(actual + (hasExtras ? HAS_EXTRAS : 0), layout.palette + code * PALETTE_ENTRY_BYTES);
    block.writeUInt32LE(expected, layout.palette + code * PALETTE_ENTRY_BYTES + 4);
  });
  if (layout.codeBytes === 1) block.set(codes, layout.codes);
  if (layout.codeBytes === 2) codes.forEach((code, index) => block.writeUInt16LE(code, layout.codes + index * 2));
  if (timeBytes > 0) writeTimes(new DataView(block.buffer, block.byteOffset + layout.times), times, timeBytes);
  packedExtras?.copy(block, layout.extras);
  return block;
}

/** For many slots of one block, whose extras it unpacks only once. */
export function slotReaderOf(bytes: Uint8Array): (slot: number) => StoredResult | undefined {
  let extras: Map<number, JsonObject> | undefined;
  return (slot) => decodeSlot(bytes, slot, (packed) => (extras ??= readExtras(packed)));
}

/** Undefined if the run did not have the test. */
export function decodeSlot(
  bytes: Uint8Array,
  slot: number,
  unpack: typeof readExtras = readExtras,
): StoredResult | undefined {
  const block = asBuffer(bytes);
  const count = block.readUInt16LE(0);
  const index = count === BLOCK_SIZE ? slot : indexInBitmap(block, slot);
  if (index === undefined) return undefined;
  const timeBytes = block[4]!;
  const layout = layoutOf(count, block.readUInt16LE(2), timeBytes);
  const code = layout.codeBytes && block.readUIntLE(layout.codes + index * layout.codeBytes, layout.codeBytes);
  const entry = layout.palette + code * PALETTE_ENTRY_BYTES;
  const flagged = block.readUInt32LE(entry);
  return {
    actual: flagged & ~HAS_EXTRAS,
    expected: block.readUInt32LE(entry + 4),
    time: readTime(block, layout.times + index * timeBytes, timeBytes),
    extras: flagged >= HAS_EXTRAS ? unpack(block.subarray(layout.extras)).get(slot) : undefined,
  };
}

/** Visits every test that the block has, without its extras. */
export function forEachSlot(
  bytes: Uint8Array,
  visit: (slot: number, actual: Outcomes, expected: Outcomes, time: number | undefined) => void,
): void {
  const block = asBuffer(bytes);
  const count = block.readUInt16LE(0);
  const timeBytes = block[4]!;
  const { codeBytes, palette, codes, times } = layoutOf(count, block.readUInt16LE(2), timeBytes);
  for (let slot = 0, index = 0; index < count; slot++) {
    if (count < BLOCK_SIZE && !(block[HEADER_BYTES + (slot >> 3)]! & (1 << (slot & 7)))) continue;
    const entry = palette + (codeBytes && block.readUIntLE(codes + index * codeBytes, codeBytes)) * PALETTE_ENTRY_BYTES;
    const time = readTime(block, times + index++ * timeBytes, timeBytes);
    visit(slot, block.readUInt32LE(entry) & ~HAS_EXTRAS, block.readUInt32LE(entry + 4), time);
  }
}

const BITS_SET = Uint8Array.from({ length: 256 }, (_, byte) => byte.toString(2).replaceAll('0', '').length);

function indexInBitmap(block: Buffer, slot: number): number | undefined {
  const own = HEADER_BYTES + (slot >> 3);
  const bit = 1 << (slot & 7);
  if (!(block[own]! & bit)) return undefined;
  let index = BITS_SET[block[own]! & (bit - 1)]!;
  for (let at = HEADER_BYTES; at < own; at++) index += BITS_SET[block[at]!]!;
  return index;
}

const noTime = (timeBytes: number): number => (timeBytes === 2 ? 0xffff : 0xffffffff);

function bytesPerTime(times: Float64Array): number {
  let longest = -1;
  for (let index = 0; index < times.length; index++) {
    const time = times[index]!;
    if (Number.isNaN(time)) continue;
    if (time !== time >>> 0 || time === noTime(4)) return 8;
    if (time > longest) longest = time;
  }
  return longest < 0 ? 0 : longest < noTime(2) ? 2 : 4;
}

function writeTimes(view: DataView, times: Float64Array, timeBytes: number): void {
  for (let index = 0; index < times.length; index++) {
    const time = times[index]!;
    if (timeBytes === 8) view.setFloat64(index * 8, time, true);
    else if (timeBytes === 4) view.setUint32(index * 4, Number.isNaN(time) ? noTime(4) : time, true);
    else view.setUint16(index * 2, Number.isNaN(time) ? noTime(2) : time, true);
  }
}

function readTime(block: Buffer, at: number, timeBytes: number): number | undefined {
  if (timeBytes === 0) return undefined;
  const time = timeBytes === 8 ? block.readDoubleLE(at) : block.readUIntLE(at, timeBytes);
  return Number.isNaN(time) || (timeBytes < 8 && time === noTime(timeBytes)) ? undefined : time;
}

function readExtras(packed: Buffer): Map<number, JsonObject> {
  return new Map(JSON.parse(brotliDecompressSync(packed).toString()) as BlockContent['extras']);
}
