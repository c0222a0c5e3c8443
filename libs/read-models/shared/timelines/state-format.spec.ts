import fc from 'fast-check';
import { encodeDifference, encodeStates, forEachStretchOfRun } from './state-format';

const states = (fewest = 0) =>
  fc.array(fc.constantFrom(0, 1, 1, 1, 4), { minLength: fewest, maxLength: 40 }).map((list) => Uint8Array.from(list));

it("gives a run's states back in order, from its baseline and its difference", () => {
  const pairs = states().chain((baseline) => fc.tuple(fc.constant(baseline), states(baseline.length)));
  const property = fc.property(pairs, ([baseline, run]) => {
    const packed = encodeStates(baseline);
    const read: number[] = [];
    forEachStretchOfRun(packed, encodeDifference(run, packed), (start, end, state) => {
      expect(start).toBeGreaterThanOrEqual(read.length);
      while (read.length < end) read.push(read.length < start ? 0 : state);
    });
    expect(Uint8Array.from(run, (_, test) => read[test] ?? 0)).toEqual(run);
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});
