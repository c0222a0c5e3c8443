/** The first and last x in sight. */
export type Zoom = readonly [from: number, to: number];

const LEAST_WIDTH = 2;

/** The x of the first commit at or after a uuid, or else of the last one. */
export function placeOf(uuids: readonly number[], uuid: number): number {
  const at = uuids.findIndex((one) => one >= uuid);
  return at < 0 ? uuids.length - 1 : at;
}

/** Keeps the width where it can, and stays among `count` commits. */
export function fitted([from, to]: Zoom, count: number): Zoom {
  const width = Math.min(Math.max(to - from, LEAST_WIDTH), count - 1);
  const start = Math.min(Math.max(from, 0), count - 1 - width);
  return [start, start + width];
}

/** `share` is of the width in sight. */
export function panned([from, to]: Zoom, share: number): Zoom {
  return [from + share * (to - from), to + share * (to - from)];
}

export function scaled([from, to]: Zoom, factor: number): Zoom {
  const [middle, half] = [(from + to) / 2, (factor * (to - from)) / 2];
  return [middle - half, middle + half];
}
