import { ABSENT, type State } from '@libs/analysis/states';

/*
 * The states of a suite's tests by number, as stretches of equal ones: a varint each, of the length times 32 plus the state.
 * A run is stored as its difference from a baseline, in which the state SAME stands for the baseline's.
 */
const SAME = 16;
const STATES = 32;

export function encodeStates(states: Uint8Array): Uint8Array {
  const bytes: number[] = [];
  for (let start = 0, end = 0; start < states.length; start = end) {
    const state = states[start]!;
    while (end < states.length && states[end] === state) end++;
    let value = (end - start) * STATES + state;
    for (; value >= 128; value = Math.floor(value / 128)) bytes.push(128 + (value % 128));
    bytes.push(value);
  }
  return Uint8Array.from(bytes);
}

/** Passes over the stretches that are SAME. Returns how many tests there are. */
export function forEachStretch(bytes: Uint8Array, visit: (start: number, end: number, state: State) => void): number {
  let start = 0;
  for (let at = 0; at < bytes.length;) {
    const first = bytes[at++]!;
    let length = (first & 127) >> 5;
    for (let scale = 4, byte = first; byte >= 128; scale *= 128) {
      byte = bytes[at++]!;
      length += (byte & 127) * scale;
    }
    if ((first & 31) !== SAME) visit(start, start + length, first & 31);
    start += length;
  }
  return start;
}

export function encodeDifference(states: Uint8Array, baseline: Uint8Array): Uint8Array {
  const difference = new Uint8Array(states.length);

  const compare = (start: number, end: number, state: State): void => {
    for (let test = start; test < end; test++) difference[test] = states[test] === state ? SAME : states[test]!;
  };
  compare(forEachStretch(baseline, compare), states.length, ABSENT);
  return encodeStates(difference);
}

/** A run's own states, in order. */
export function forEachStretchOfRun(
  baseline: Uint8Array,
  difference: Uint8Array,
  visit: (start: number, end: number, state: State) => void,
): void {
  const own: [start: number, end: number, state: State][] = [];
  forEachStretch(difference, (...stretch) => own.push(stretch));
  let [next, reached] = [0, 0];
  forEachStretch(baseline, (start, end, state) => {
    for (reached = Math.max(reached, start); reached < end;) {
      const differing = own[next];
      const upTo = Math.min(end, differing?.[0] ?? end);
      if (upTo > reached) visit(reached, upTo, state);
      reached = upTo;
      if (differing?.[0] !== reached) continue;
      visit(...differing);
      reached = differing[1];
      next++;
    }
  });
  for (const stretch of own.slice(next)) visit(...stretch);
}
