import { type Outcomes, worstOf } from '@libs/domain/classification/classifier';

/*
 * The failures of one run, a varint each: the step from the test number before (zigzag, since a run's order need not
 * be the numbering's) times 32, plus the worst word.
 */
const WORDS = 32;
const LONGEST_VARINT = 6;

export function encodeFailures(numbers: Uint32Array, outcomes: Uint32Array, failures: Outcomes): Uint8Array {
  let bytes = new Uint8Array(256);
  let length = 0;
  let previous = 0;
  for (let test = 0; test < numbers.length; test++) {
    if (!(outcomes[test]! & failures)) continue;
    if (length + LONGEST_VARINT > bytes.length) {
      const grown = new Uint8Array(bytes.length * 4);
      grown.set(bytes);
      bytes = grown;
    }
    const step = numbers[test]! - previous;
    previous = numbers[test]!;
    let value = (step < 0 ? -2 * step - 1 : 2 * step) * WORDS + worstOf(outcomes[test]!);
    for (; value >= 128; value = Math.floor(value / 128)) bytes[length++] = 128 + (value % 128);
    bytes[length++] = value;
  }
  return bytes.subarray(0, length);
}

export function forEachFailure(bytes: Uint8Array, visit: (number: number, word: number) => void): void {
  let number = 0;
  for (let at = 0; at < bytes.length;) {
    let value = 0;
    for (let scale = 1, byte = 128; byte >= 128; scale *= 128) {
      byte = bytes[at++]!;
      value += (byte & 127) * scale;
    }
    const zigzag = Math.floor(value / WORDS);
    number += zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    visit(number, value % WORDS);
  }
}
