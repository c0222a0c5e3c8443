import { SHOP, traceOf } from '../../../test/support/build-files';
import { clangProfileOf } from './clang-profile';
import { readTrace } from './read-trace';
import { templateSetOf, TemplateTotals } from './template-totals';
import { TraceTotals } from './trace-totals';

const span = (name: string, ts: number, dur: number, detail?: string) => ({
  pid: 1,
  tid: 0,
  ph: 'X',
  ts,
  dur,
  name,
  args: detail && { detail },
});
const traceWith = (...events: object[]) =>
  readTrace(Buffer.from(JSON.stringify({ traceEvents: [...events, span('Frontend', 0, 9000)] })))!;

function profileWith(...events: object[]) {
  const totals = new TraceTotals();
  totals.add(0, traceWith(...events));
  return clangProfileOf(totals.data(), ['a.cc'], (name) => name);
}

it('reads a trace alike however it is laid out', () => {
  const text = traceOf({ ...SHOP, '/src/item.h': [5, '/src/é "x".h'], '/src/é "x".h': [3] }, 'search.cc');
  const trace = readTrace(Buffer.from(text))!;
  expect(trace.inclusions.slice(0, 2)).toMatchObject([
    { name: '/src/item.h', selfUs: 5001 },
    { name: '/src/é "x".h', parent: 0 },
  ]);
  expect(readTrace(Buffer.from(JSON.stringify(JSON.parse(text), undefined, 2)))).toEqual(trace);
  expect(readTrace(Buffer.from(JSON.stringify({ traceEvents: [span('ExecuteLinker', 0, 5)] })))).toBeUndefined();
});

it('takes the later of two equal spans for the parent, and a header of an included source for a direct one', () => {
  const sources = ['C:\\x\\..\\inner.h', 'outer.h', 'part.cpp'].map((path) => span('Source', 10, 700, path));
  expect(profileWith(...sources).headers).toMatchObject([
    { path: 'C:/inner.h', self_us: 700, direct: false, chains: [{ through: ['outer.h'], count: 1 }] },
    { path: 'outer.h', self_us: 0, direct: true },
    { path: 'part.cpp', direct: false },
  ]);
});

it('counts a recursive template once in its set', () => {
  const levels = [1, 2, 3].map((n) => span('InstantiateClass', 100 - n, 1000 * n, `Fib<${n}>`));
  expect(profileWith(...levels).template_sets).toEqual([{ name: 'Fib<$>', us: 3000, self_us: 3000, count: 1 }]);
  expect(['a<b<c>>::d<e>', 'a<b>::operator<', 'a<b'].map(templateSetOf)).toEqual([
    'a<$>::d<$>',
    'a<b>::operator<',
    'a<b',
  ]);
});

it('forgets the quickest templates when they fill its memory, and says by how much a sum may be short', () => {
  const totals = new TemplateTotals(20_000);
  for (let file = 0; file < 100; file++) {
    const own = Array.from({ length: 20 }, (_, n) => span('InstantiateClass', 10 * n, 5, `Own<${file}, ${n}>`));
    totals.add(traceWith(...own, span('InstantiateClass', 1000, 900, 'Shared<int>')).instantiations);
  }
  const { templates, shortByUs } = totals.data();
  expect(templates.length).toBeLessThan(150);
  expect(templates).toContainEqual({ name: 'Shared<int>', us: 90_000, self_us: 90_000, count: 100 });
  expect(shortByUs).toBeGreaterThanOrEqual(5);
});

it('gives the same sums when two threads have shared the files', () => {
  const sources = ['cart.cc', 'stock.cc', 'search.cc', 'tax.cc'];
  const [whole, first, second] = [new TraceTotals(), new TraceTotals(), new TraceTotals()];
  sources.forEach((source, at) => {
    for (const totals of [whole, at % 2 ? first : second])
      totals.add(at, readTrace(Buffer.from(traceOf(SHOP, source)))!);
  });
  first.merge(structuredClone(second.data()));
  const [{ tree, ...merged }, { tree: wholeTree, ...alone }] = [first, whole].map((totals) =>
    clangProfileOf(totals.data(), sources, (name) => name),
  ) as [any, any];
  expect([merged, tree.length]).toEqual([alone, wholeTree.length]);
});
