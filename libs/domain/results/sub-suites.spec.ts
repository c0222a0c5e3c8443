import { type SubSuite, subSuiteFilter, SubSuiteTree } from './sub-suites';

const namesIn = (nodes: SubSuite[] = []): string[] =>
  nodes.flatMap(({ name, children }) => [name, ...namesIn(children)]);

it.each([
  ['api-tests', 'TestWTF:WTF_Deque.X', ['TestWTF', 'TestWTF:WTF_Deque']],
  ['api-tests', 'Bin:A::B.C/0', ['Bin', 'Bin:A::B', 'Bin:A::B.C']],
  ['api-tests', 'Swift.load(url:a.b/c).d', ['Swift', 'Swift.load(url:a.b/c)']],
  ['webkitpy-tests', 'webkitpy.port.Test.test_a', ['webkitpy', 'webkitpy.port', 'webkitpy.port.Test']],
  ['layout-tests', 'fast/css.v2/a.html?q=a/b', ['fast', 'fast/css.v2']],
  ['layout-tests', 'a.html?q=a/b', []],
  ['unit', 'tests.cart/test_add[a/b.c]', ['tests', 'tests.cart']],
  ['unit', 'test_add[1.5]', []],
])('divides %s %s', (suite, test, expected) => {
  const tree = new SubSuiteTree(suite);
  tree.add(test);
  expect(namesIn(tree.list())).toEqual(expected);
  const starts = [...test].map((_, end) => test.slice(0, end));
  expect(starts.filter((name) => subSuiteFilter(suite, name)(test))).toEqual(expected);
});
