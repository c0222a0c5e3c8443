import { Readable } from 'node:stream';
import fc from 'fast-check';
import { splitItems } from './split-entries';

async function itemsOf(text: string, chunkSize = 3) {
  const bytes = Buffer.from(text);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkSize) chunks.push(bytes.subarray(at, at + chunkSize));
  const items = [];
  for await (const { line, bytes } of splitItems(Readable.from(chunks))) items.push({ line, text: bytes.toString() });
  return items;
}

const trickyText = fc.string({ unit: fc.constantFrom(...'"\\[]{},\né') });
const lists = fc.array(fc.oneof(fc.jsonValue(), trickyText, fc.dictionary(trickyText, trickyText)));

it('finds the items that JSON.parse does, wherever the chunks end', () =>
  fc.assert(
    fc.asyncProperty(lists, fc.nat(2), fc.integer({ min: 1, max: 40 }), async (list, indent, chunkSize) => {
      const json = JSON.stringify(list, null, indent);
      expect((await itemsOf(json, chunkSize)).map(({ text }) => JSON.parse(text))).toEqual(JSON.parse(json));
    }),
    { seed: 1 },
  ));

it('gives the line on which each item starts, through several documents', async () => {
  expect(await itemsOf('\ufeff[\r\n{"a":\n1},\n{}]\n[{}]{\n}\0')).toEqual([
    { line: 2, text: '{"a":\n1}' },
    { line: 4, text: '{}' },
    { line: 5, text: '{}' },
    { line: 5, text: '{\n}' },
  ]);
});

it('never passes a cut-off list for a whole one', async () => {
  await expect(itemsOf('[{}, {},')).rejects.toThrow(/cut off/);
  await expect(itemsOf('[{}, {"a')).rejects.toThrow(/cut off/);
  expect((await itemsOf('{} {"a')).at(-1)).toEqual({ line: 1, text: '{"a' });
});

it.each(['[{"a: 1}, {"b": 2}]', '[{"a": 1, {"b": 2}]'])('says that the broken item of %s took in the next', (text) =>
  expect(itemsOf(text)).rejects.toThrow(/took in those after it/),
);
