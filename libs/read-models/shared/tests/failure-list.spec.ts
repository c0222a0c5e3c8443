import fc from 'fast-check';
import { encodeFailures, forEachFailure } from './failure-list';

it('gives back the failures in any order of test numbers', () => {
  const tests = fc.array(fc.tuple(fc.integer({ min: 0, max: 2 ** 32 - 1 }), fc.nat(29)), {
    maxLength: 300,
    size: 'max',
  });
  const property = fc.property(tests, (given) => {
    const numbers = Uint32Array.from(given, ([number]) => number);
    const outcomes = Uint32Array.from(given, ([, word]) => 1 << word);
    const decoded: number[][] = [];
    forEachFailure(encodeFailures(numbers, outcomes, 2 ** 20 - 1), (number, word) => decoded.push([number, word]));
    expect(decoded).toEqual(given.filter(([, word]) => word < 20));
  });
  fc.assert(property, { seed: 6 });
});
