import { ownersOfFile, readCodeOwners } from './codeowners';
import { FileIndex, pathsOfTest } from './test-paths';

const ownersIn = (text: string, path: string, place = 'CODEOWNERS') =>
  ownersOfFile(readCodeOwners(text, place), [path]).join(' ');

describe("GitHub's rules", () => {
  it.each([
    ['*', 'a/b.js', ''],
    ['*.js', 'a/b.js', 'a/b.jsx'],
    ['/build/logs/', 'build/logs/a/b', 'x/build/logs/a'],
    ['docs/*', 'docs/a.md', 'docs/deep/a.md'],
    ['docs/a.md', 'docs/a.md', 'x/docs/a.md'],
    ['apps/', 'x/apps/a/b', 'x/apps'],
    ['/docs', 'docs/a/b', 'docs2/a'],
    ['**/logs', 'a/b/logs/c', 'a/catalogs/c'],
    ['/a/**/b.py', 'a/b.py', 'ab.py'],
    ['/a/**', 'a/b/c', 'b/a/c'],
    ['te?t.py', 'test.py', 'te/t.py'],
    ['/app/(shop)/[id]/', 'app/(shop)/[id]/a.ts', 'app/shop/i/a.ts'],
    [String.raw`my\ tests/`, 'my tests/a', 'my/a'],
    ['/größe/', 'größe/a', 'grosse/a'],
  ])('%s has %s, and not %s', (pattern, own, other) => {
    expect(ownersIn(`${pattern} @a`, own)).toBe('@a');
    if (other) expect(ownersIn(`${pattern} @a`, other)).toBe('');
  });

  it('lets the last rule win, even one without owners, and passes over comments', () => {
    const text = '\uFEFF# All\r\n* @all\r\n/apps/ @acme/apps a@example.test # not @b\r\n/apps/free\r\n';
    expect(['a', 'apps/a', 'apps/free/a'].map((path) => ownersIn(text, path))).toEqual([
      '@all',
      '@acme/apps a@example.test',
      '',
    ]);
  });
});

describe("GitLab's rules", () => {
  const text = `* @all
    [Docs][2] @writers
    guides/api/
    *.md @@maintainer
    ^[Tests] @qa
    !/tests/old/
    /tests/
    [DOCS]
    README.md @lead`;

  it.each([
    ['x/guides/api/a.txt', '@all @writers'],
    ['tests/a.md', '@all @@maintainer @qa'],
    ['tests/old/a.py', '@all'],
    ['README.md', '@all @lead'],
  ])('give %s to %s', (path, owners) => expect(ownersIn(text, path)).toBe(owners));

  it('hold for a plain file in .gitlab', () => {
    expect(ownersIn('docs/a.md @a', 'x/docs/a.md', '/srv/shop/.gitlab/CODEOWNERS')).toBe('@a');
  });
});

describe("a test's path", () => {
  it.each([
    ['tests.cart.test_sum/test_adds[1.5]', 'tests/cart/test_sum.py'],
    ['tests.cart.test_sum.TestSum/test_adds', 'tests/cart/test_sum.py'],
    ['tests/cart/test_sum.py::test_adds', 'tests/cart/test_sum.py'],
    ['All/com.acme.CartTest$Empty/adds', 'src/test/java/com/acme/CartTest.java'],
    ['com.acme.CartTest/reads a.html', 'src/test/java/com/acme/CartTest.java'],
    ['src/cart.test.ts/Cart/adds', 'src/cart.test.ts'],
    ['cart.test.ts/Cart/adds', 'cart.test.ts'],
    ['fast/dom/a.html?b=1', 'fast/dom/a.html'],
    ['github.com/acme/shop/cart/tax/TestSum/empty', 'cart/tax/_test.go'],
    ['cart/adds', 'cart/adds'],
  ])('follows from the name %s', (name, path) => expect(pathsOfTest(name)[0]).toBe(path));

  it("is the report's, where that has one", () => {
    expect(pathsOfTest('a.b/c', 'spec/cart_spec.rb')).toEqual(['spec/cart_spec.rb']);
    expect(pathsOfTest('com.acme.CartTest/adds', 'cart')[0]).toBe('cart/src/test/java/com/acme/CartTest.java');
  });

  it("is completed from the repository's files, unless several fit", () => {
    const paths = ['pay/src/test/kotlin/com/acme/PayTest.kt', 'web/ui/a.test.ts', 'a/tests/x.py', 'b/tests/x.py'];
    const index = new FileIndex(paths);
    expect(pathsOfTest('com.acme.PayTest/pays', undefined, index)).toEqual([paths[0]]);
    expect(pathsOfTest('Cart/adds', 'a.test.ts', index)).toEqual([paths[1]]);
    expect(pathsOfTest('adds', 'tests/x.py', index)).toEqual(['tests/x.py']);
  });
});
