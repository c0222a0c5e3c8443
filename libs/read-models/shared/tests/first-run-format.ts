/*
 * A page holds a uuid for each of 8,192 consecutive test numbers. Tests arrive in groups, so it is kept as stretches of
 * equal ones: u16 the slot after the stretch, f64 the uuid, both little-endian.
 */
export const PAGE_SIZE = 8192;
export const NEVER = Infinity;
const STRETCH_BYTES = 10;

export function firstUuidOf(packed: Uint8Array | undefined, slot: number): number {
  let found = NEVER;
  forEachStretch(packed, (start, end, uuid) => {
    if (start <= slot && slot < end) found = uuid;
  });
  return found;
}

/** The page after a run that has the slots marked 1. Undefined if the run is the first for none of them, as most are. */
export function pageWithRun(packed: Uint8Array | undefined, present: Uint8Array, uuid: number): Uint8Array | undefined {
  const lowered: number[] = [];
  forEachStretch(packed, (start, end, first) => {
    if (first > uuid) for (let slot = start; slot < end; slot++) if (present[slot]) lowered.push(slot);
  });
  if (lowered.length === 0) return undefined;
  const uuids = new Float64Array(PAGE_SIZE);
  forEachStretch(packed, (start, end, first) => uuids.fill(first, start, end));
  for (const slot of lowered) uuids[slot] = uuid;
  return encodePage(uuids);
}

function forEachStretch(
  packed: Uint8Array | undefined,
  visit: (start: number, end: number, uuid: number) => void,
): void {
  if (!packed) return visit(0, PAGE_SIZE, NEVER);
  const page = new DataView(packed.buffer, packed.byteOffset, packed.length);
  for (let at = 0, start = 0; at < packed.length; at += STRETCH_BYTES) {
    const end = page.getUint16(at, true);
    visit(start, end, page.getFloat64(at + 2, true));
    start = end;
  }
}

function encodePage(uuids: Float64Array): Uint8Array {
  const ends: number[] = [];
  for (let end = 1; end <= PAGE_SIZE; end++) if (end === PAGE_SIZE || uuids[end] !== uuids[end - 1]) ends.push(end);
  const page = Buffer.alloc(ends.length * STRETCH_BYTES);
  ends.forEach((end, at) => page.writeDoubleLE(uuids[end - 1]!, page.writeUInt16LE(end, at * STRETCH_BYTES)));
  return page;
}
