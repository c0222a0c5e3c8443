import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { withoutMiddle } from '@libs/domain/results/shorten-log';
import { groupedBy, sumOf } from '@libs/support/collections';
import { describeWithShared, sharedFile } from '../../../test/support/requirements';
import { causeOf } from './causes';
import { groupFailures } from './group-failures';

const idsOf = (...messages: string[]) => messages.map((message, at) => causeOf({ test: 'abc'[at]!, message }).id);
const java = (head: string, ...methods: string[]) =>
  [head, 'org.junit.Assert.fail(Assert.java:86)', ...methods.map((one) => `com.shop.${one}(A.java:1)`)].join('\n\tat ');
const sanitizer = (pid: number, name: string) => `=================================================================
==${pid}==ERROR: AddressSanitizer: heap-use-after-free on address 0x6020000${pid} at pc 0x563063b431bc bp 0x7ffdb1d21910
READ of size 4 at 0x602000000010 thread T0
    #0 0x563063b${pid} in ${name} /src/a.c:2
    #1 0x563063b4325c in main /src/a.c:3`;
const traceback = (name: string, error: string) =>
  `Traceback (most recent call last):\n  File "/a/test_a.py", line 3, in test_a\n    f()\n  File "/a/cart.py", line 9, in ${name}\n    g()\n${error}`;

it.each([
  ['addresses', 'Lost the handle 0x7f3a67c1 of Cart@1b6d3586', 'Lost the handle 0xdeadbeef of Cart@abcdef'],
  ['hashes', 'No blob 9fceb02d0ae598e9 in the store', 'No blob deadbeefcafe in the store'],
  ['paths', 'Could not read /home/a/x.txt at all', 'Could not read C:\\Users\\b\\y.txt at all'],
  ['temporary folders', "Lock is held: '/var/folders/zz/T/qwErty/l'", "Lock is held: '/tmp/tmpabcdefgh/l'"],
  ['ports', 'GET http://localhost:4312/a?b=1 was dropped', 'GET http://localhost:80/c was dropped'],
  ['times', 'Token expired at 2024-01-05T10:00:00.123Z', 'Token expired at 2025-11-30T23:59:59+09:00'],
  ['dates in words', 'Token expired at Mon Jan 5 10:00:00 2024', 'Token expired at Tue Feb 16 11:00:01 2025'],
  ['durations', 'Timed out after 950ms', 'Timed out after 1m30.5s'],
  ['pids and lines', 'assert worker pid 12 == idle, line 7', 'assert worker pid 345 == idle, line 19'],
  ['UUIDs', 'No job 11cc7e6e-0f02-4461-b213-8b5b42f8c68d here', 'No job abcdefab-aaaa-bbbb-cccc-abcdefabcdef here'],
  [
    'the words for one fault',
    'Error: connect ECONNREFUSED 10.0.0.1:5432',
    'dial tcp 10.0.0.2:5432: connection refused',
  ],
  ['the folder of a module', "Cannot find module '../lib/cart'", "Cannot find module './cart'"],
  ['the checks that meet a 503', 'assert 503 == 200', java('AssertionError: expected:<200> but was:<503>', 'ATest.a')],
  ['the runs of a native crash', sanitizer(23483, 'total'), sanitizer(771, 'total')],
  ['what Go logged before', 'a_test.go:3: starting\na_test.go:9: the cart is gone', 'b_test.go:4: the cart is gone'],
  [
    'the callers of broken code',
    java('java.lang.NullPointerException', 'Cart.total', 'ATest.testOne'),
    java('java.lang.NullPointerException', 'Cart.total', 'BTest.testTwo'),
  ],
  [
    'the callers of a helper',
    'AssertionError: expected 1 to equal 2\n    at checkCart (/a/helpers.js:3:1)\n    at /a/a.test.js:1:1',
    'AssertionError: expected 3 to equal 4\n    at checkCart (/b/helpers.js:4:1)\n    at /b/b.test.js:1:1',
  ],
])('is not split by %s', (_, ...messages) => {
  const [one, other] = idsOf(...messages);
  expect(one).toBe(other);
});

it.each([
  ['bare assertions', 'AssertionError', 'AssertionError'],
  ['bare words', 'Test failed', 'Test failed'],
  ['what follows bare words', 'Test failed\nthe cart is empty', 'Test failed\nthe price is wrong'],
  ['assertions of two files', java('AssertionError', 'ATest.testSum'), java('AssertionError', 'BTest.testSum')],
  ['assertions of two subjects', java('AssertionError', 'ATest.testSum'), java('AssertionError', 'ATest.testName')],
  ['the tests of two tickets', java('AssertionError', 'ATest.testIssue1'), java('AssertionError', 'ATest.testIssue2')],
  ['null pointers', java('NullPointerException', 'Cart.total'), java('NullPointerException', 'Cart.label')],
  ["Python's stacks", traceback('total', 'AssertionError'), traceback('label', 'AssertionError')],
  ["Python's errors", traceback('total', "KeyError: 'a'"), traceback('total', "KeyError: 'b'")],
  ['native crashes', sanitizer(1, 'total'), sanitizer(1, 'label')],
  ['statuses', 'The request failed with status code 404', 'The request failed with status code 503'],
  ['hosts', 'Connection refused: db:5432', 'Connection refused: cache:6379'],
  ['modules', "No module named 'boto3'", "No module named 'urllib3'"],
  ['a fault from a check that quotes it', 'Connection refused', 'expected "Connection refused" but got "ok"'],
])('tells apart %s', (_, ...messages) => {
  const [one, other] = idsOf(...messages);
  expect(one).not.toBe(other);
});

it('is not split by where a long message was cut', () => {
  const [one, other] = [7, 54321].map((job) => {
    const log = `Job ${job} was lost: ${'and some more words '.repeat(90)}`;
    return causeOf({ test: 'a', message: withoutMiddle(log, 500), log }).id;
  });
  expect(one).toBe(other);
});

it('keeps its ids, which are stored and linked to', () => {
  expect(causeOf({ test: 'a', message: java('java.lang.NullPointerException', 'Cart.total') })).toEqual({
    id: '9863767d4ae574e5',
    title: 'NullPointerException in total (Cart)',
  });
});

it('takes neither silence nor a banner for a cause', () => {
  const groups = groupFailures([
    { test: 'a', actual: 'TIMEOUT' },
    { test: 'b', actual: 'TIMEOUT', message: ' ' },
    { test: 'c', log: 'Starting the test server\nthe cart is empty' },
    { test: 'd', log: 'Starting the test server\nthe price is wrong' },
  ]);
  expect(groups.map(({ failures, no_message }) => [failures.map(({ test }) => test), no_message])).toEqual([
    [['c'], undefined],
    [['d'], undefined],
    [['a'], true],
    [['b'], true],
  ]);
});

const DEFECTS4J = 'samples/failure-messages/defects4j.ndjson.gz';

describeWithShared(DEFECTS4J)("on Defects4J's failures", () => {
  it('pairs those of one bug, in each half of the projects', () => {
    const lines = gunzipSync(readFileSync(sharedFile(DEFECTS4J)))
      .toString()
      .trim()
      .split('\n');
    const all = lines.map((line) => JSON.parse(line)).map((one) => ({ ...one, id: one.suite + causeOf(one).id }));
    const pairs = (some: any[], keyOf: (one: any) => string) =>
      sumOf(groupedBy(some, keyOf), ({ length }) => (length * (length - 1)) / 2);
    const f1 = (some: any[]) =>
      (2 * pairs(some, ({ id, group }) => id + group)) /
      (pairs(some, ({ id }) => id) + pairs(some, ({ group }) => group));
    expect(f1(all)).toBeGreaterThan(0.48);
    for (const half of groupedBy(all, ({ suite }) => suite < 'D')) expect(f1(half)).toBeGreaterThan(0.42);
  });
});
