import fc from 'fast-check';
import { JsonCursor } from '@libs/support/json/json-cursor';
import { readTrie } from './read-trie';
import { testName } from './result-set';

const key = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 4 }),
  fc.constantFrom('actual', 'time', '__proto__', 'a/b', '"'),
);
const leaf = fc.record(
  {
    actual: fc.string({ maxLength: 3 }),
    expected: fc.constantFrom('PASS', 'FAIL TEXT'),
    time: fc.oneof(
      fc.nat(),
      fc.maxSafeInteger(),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.constant(null),
    ),
    actually: fc.array(fc.jsonValue({ maxDepth: 1 }), { maxLength: 2 }),
  },
  { requiredKeys: [] },
);
const { directory } = fc.letrec((tie) => ({
  directory: fc.dictionary(key, fc.oneof({ maxDepth: 3 }, leaf, tie('directory')), { minKeys: 1, maxKeys: 4 }),
}));

function flatten(node: object, prefix: string): unknown[] {
  return Object.entries(node).flatMap(([name, child]) =>
    Object.values(child).some((value) => value && typeof value === 'object' && !Array.isArray(value))
      ? flatten(child, `${prefix}${name}/`)
      : [[prefix + name, { actual: '', expected: '', ...child }]],
  );
}

it('finds the tests that a walk of the parsed JSON finds', () => {
  const property = fc.property(directory, fc.constantFrom(0, 2), (trie, indent) => {
    const json = JSON.stringify(trie, null, indent);
    const results = readTrie(new JsonCursor(Buffer.from(json)), 1);
    const tests = Array.from(results.times, (time, test) => [
      testName(results, test),
      {
        actual: results.outcomeTexts[results.actual[test]!],
        expected: results.outcomeTexts[results.expected[test]!],
        ...(Number.isNaN(time) ? {} : { time }),
        ...results.extras.get(test),
      },
    ]);
    expect(tests).toEqual(flatten(JSON.parse(json), ''));
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});

describe('a test with tests inside', () => {
  const read = (node: object) => {
    const results = readTrie(new JsonCursor(Buffer.from(JSON.stringify({ d: { 'v?q=a': node, w: {} } }))), 1);
    return Object.fromEntries(
      Array.from(results.times, (time, test) => [
        testName(results, test),
        [results.outcomeTexts[results.actual[test]!], time],
      ]),
    );
  };
  const child = { actual: 'TEXT', c: { time: 2 } };

  it.each([
    { time: 1, actual: 'CRASH', b: child },
    { b: child, time: 1, actual: 'CRASH' },
    { time: 1, b: child, actual: 'CRASH' },
  ])('gives them all: %j', (node) =>
    expect(read(node)).toEqual({
      'd/v?q=a': ['CRASH', 1],
      'd/v?q=a/b': ['TEXT', NaN],
      'd/v?q=a/b/c': ['', 2],
      'd/w': ['', NaN],
    }),
  );

  it.each([
    [{ 'a.html': {}, 'b.html': 'FAIL' }, '"d/v?q=a/b.html" must be an object'],
    [{ time: 5, 'a.html': 'FAIL', 'b.html': {} }, '"d/v?q=a/a.html" must be an object'],
    [{ time: 1, actual: { word: 'FAIL' } }, 'its "actual" cannot be an object'],
    [{ actual: 'FAIL', owner: { name: 'x' } }, 'its "owner" cannot be an object'],
  ])('is not what %j means', (node, message) => expect(() => read(node)).toThrow(message));
});
