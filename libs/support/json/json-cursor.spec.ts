import fc from 'fast-check';
import { MalformedJson, parseJson } from './json-cursor';

it('accepts exactly the texts that JSON.parse accepts', () => {
  const damage = fc.constantFrom('', ...'{}[]",:\\0-.eEu tn\n\t\x01', 'null');
  const property = fc.property(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(2), damage, (json, where, cut, insert) => {
    const at = where % json.length;
    const bytes = Buffer.from(json.slice(0, at) + insert + json.slice(at + cut));
    let expected;
    try {
      expected = JSON.parse(bytes.toString());
    } catch {
      return expect(() => parseJson(bytes, 'It')).toThrow(MalformedJson);
    }
    expect(parseJson(bytes, 'It')).toEqual(expected);
  });
  fc.assert(property, { seed: 3, numRuns: 5000 });
});
