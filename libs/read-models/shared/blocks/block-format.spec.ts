import fc from 'fast-check';
import { BLOCK_SIZE, decodeSlot, encodeBlock } from './block-format';

it('gives back each slot as it went in, at every width', () => {
  const times = fc.subarray([NaN, 0, 65_534, 65_535, 2 ** 32 - 2, 2 ** 32 - 1, 0.5, -3], {
    minLength: 1,
    maxLength: 3,
  });
  const paletteSize = fc.constantFrom(1, 2, 256, 257);
  const property = fc.property(fc.constantFrom(1, 2, 7, 1023), paletteSize, times, (stride, size, choices) => {
    const slots = Uint16Array.from({ length: Math.ceil(BLOCK_SIZE / stride) }, (_, index) => index * stride);
    const palette = Array.from({ length: size }, (_, code) => ({
      actual: 2 ** 30 + code,
      expected: code,
      hasExtras: code === 255,
    }));
    const codes = slots.map((_, index) => index % size);
    const times = Float64Array.from(slots, (_, index) => choices[index % choices.length]!);
    const extras = [...slots].filter((_, index) => codes[index] === 255).map((slot): [number, any] => [slot, { slot }]);
    const block = encodeBlock({ slots, codes, times, palette, extras });

    const expected = new Array(BLOCK_SIZE).fill(undefined);
    slots.forEach((slot, index) => {
      const { hasExtras, ...outcome } = palette[codes[index]!]!;
      const time = Number.isNaN(times[index]) ? undefined : times[index];
      expected[slot] = { ...outcome, time, extras: hasExtras ? { slot } : undefined };
    });
    expect(expected.map((_, slot) => decodeSlot(block, slot))).toEqual(expected);
  });
  fc.assert(property, { seed: 5, numRuns: 100 });
});
