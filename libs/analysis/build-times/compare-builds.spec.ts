import fc from 'fast-check';
import type { BuildProfile } from '@libs/domain/build-times/build-profile';
import { ninjaProfileOf } from '@libs/reports/builds/ninja-profile';
import { type Code, including, profileOf, SHOP, sourcesOf } from '../../../test/support/build-files';
import { randomStream } from '../../../test/support/random';
import { causeText } from './build-wording';
import { compareBuilds, gateOutcome } from './compare-builds';
import { isSystemHeader } from './include-causes';
import { matchPaths } from './match-paths';

const REGEX = '/usr/include/regex';
const named = (base: BuildProfile, head: BuildProfile) =>
  compareBuilds(base, head).causes.map((cause) => causeText(cause).replace(/: \+.*/, ''));
const causesOf = (head: Code, base = SHOP) => named(profileOf(base), profileOf(head));

it('names the header and its new include, and tells new time from time that has moved', () => {
  const { causes, totals } = compareBuilds(profileOf(SHOP), profileOf(including(SHOP, '/src/item.h', REGEX)));
  expect(causes).toMatchObject([{ kind: 'include', name: '/src/item.h', added: [REGEX], files: 3 }]);
  expect(causes[0]!.us / 1000).toBeCloseTo(3 * 282, -1);
  expect(causes[0]!.net_us / (totals!.head_us - totals!.base_us)).toBeCloseTo(1, 1);
});

it.each<[string, Code, string[]]>([
  [
    'an include that only moves',
    including(
      { ...SHOP, 'tax.cc': [20, '/usr/include/type_traits', '/usr/include/cmath'] },
      '/src/item.h',
      '/usr/include/type_traits',
    ),
    [],
  ],
  [
    'a new header around old includes',
    { ...SHOP, '/src/item.h': [5, '/src/all.h'], '/src/all.h': [1, '/usr/include/string'] },
    [],
  ],
  ['a removed include', { ...SHOP, 'search.cc': [300, '/src/item.h'] }, []],
  ['a source that includes more', including(SHOP, 'tax.cc', '/src/item.h'), ['tax.cc now includes item.h']],
  ['a header that was too quick to be seen', including(SHOP, '/src/config.h', REGEX), ['config.h now includes regex']],
  [
    'a header that may be new, or may have been too quick',
    including({ ...SHOP, '/src/text.h': [0.1, REGEX] }, '/src/item.h', '/src/text.h'),
    ['item.h now includes text.h, or text.h now includes regex'],
  ],
  [
    'a header that has grown',
    { ...SHOP, '/src/item.h': [150, '/usr/include/string'] },
    ['item.h takes longer, apart from what it includes'],
  ],
  [
    'a source that has grown',
    { ...SHOP, 'cart.cc': [900, '/src/item.h'] },
    ['cart.cc takes longer, apart from what it includes'],
  ],
  [
    'new sources with a header of their own',
    { ...SHOP, 'a.cc': [90, '/src/new.h'], 'b.cc': [9, '/src/new.h'], '/src/new.h': [1, REGEX] },
    ['a.cc is new', 'b.cc is new'],
  ],
  ['a new source', { ...SHOP, 'rank.cc': [50, '/src/item.h', REGEX] }, ['rank.cc is new']],
])('judges %s', (_, head, expected) => {
  expect(causesOf(head)).toEqual(expected);
});

it('names a new include of a header that many new sources include too', () => {
  const added = Object.fromEntries(Array.from({ length: 5 }, (_, n) => [`${n}.cc`, [9, '/src/item.h']])) as Code;
  const includes = (head: Code) => causesOf(head).filter((text) => !text.endsWith('is new'));
  expect(includes({ ...SHOP, ...added })).toEqual([]);
  expect(includes(including({ ...SHOP, ...added }, '/src/item.h', REGEX))).toEqual(['item.h now includes regex']);
});

it('names work that is spread over many files', () => {
  const sources = (ms: number): Code =>
    Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`${n}.cc`, [ms, '/src/item.h', REGEX]]));
  expect(
    compareBuilds(profileOf({ ...SHOP, ...sources(150) }), profileOf({ ...SHOP, ...sources(300) })).causes,
  ).toMatchObject([{ kind: 'all' }]);
});

it('sees through a busy machine, with its stalls, in either build', () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 3 }), fc.boolean(), (seed, slowness, isHeadBusy) => {
    const random = randomStream(seed);
    const busy = { stretch: () => slowness * (0.7 + 0.6 * random()) * (random() < 0.03 ? 2 : 1) };
    const [base, head] = isHeadBusy ? [{}, busy] : [busy, {}];
    expect(named(profileOf(SHOP, base), profileOf(SHOP, head))).toEqual([]);
    expect(named(profileOf(SHOP, base), profileOf(including(SHOP, '/src/item.h', REGEX), head))[0]).toBe(
      'item.h now includes regex',
    );
  });
  fc.assert(property, { seed: 20, numRuns: 200 });
});

it('holds an incremental build against the same files of a clean one', () => {
  const others = Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`${n}.cc`, [9, REGEX]])) as Code;
  const [base, rebuilt] = [
    { ...SHOP, ...others },
    { kind: 'incremental' as const, sources: ['cart.cc', 'stock.cc', 'search.cc'] },
  ];
  expect(named(profileOf(base), profileOf(base, rebuilt))).toEqual([]);
  const comparison = compareBuilds(profileOf(base), profileOf(including(base, '/src/item.h', REGEX), rebuilt));
  expect(comparison).toMatchObject({ causes: [{ name: '/src/item.h' }], totals: undefined, doubts: [] });
});

it('compares checkouts that lie in different folders', () => {
  const moved = (code: Code): Code => JSON.parse(JSON.stringify(code).replaceAll('/src/', '/work/7/src/'));
  expect(causesOf(moved(SHOP))).toEqual([]);
  expect(causesOf(moved(including(SHOP, '/src/item.h', REGEX)))).toEqual(['item.h now includes regex']);
  expect(matchPaths(['/a/x/c.h', '/a/y/c.h', 'same', 'gone'], ['/b/y/c.h', 'same', '/b/x/c.h', '/b/z/c.h'])).toEqual([
    1,
    2,
    0,
    undefined,
  ]);
});

it.each([
  '/opt/homebrew/var/buildkite-agent/builds/shop/',
  '/Library/Jenkins/workspace/shop/',
  'C:/Program Files (x86)/Jenkins/workspace/shop/',
  '/usr/local/library/',
  '/home/user/shop.sdk/',
])('names a header of a project that lies in %s', (folder) => {
  const moved = (code: Code): Code => JSON.parse(JSON.stringify(code).replaceAll('/src/', folder));
  expect(causesOf(moved(including(SHOP, '/src/item.h', REGEX)), moved(SHOP))).toEqual(['item.h now includes regex']);
});

it.each([
  '/usr/lib/llvm-19/lib/clang/19/include/stddef.h',
  '/opt/homebrew/Cellar/boost/1.86.0/include/boost/any.hpp',
  '/Applications/Xcode.app/Contents/Developer/SDKs/MacOSX.sdk/usr/include/stdio.h',
  '../../build/linux/debian_amd64-sysroot/usr/include/stdio.h',
  'C:/Program Files (x86)/Windows Kits/10/Include/um/windows.h',
])("takes %s for the system's", (path) => {
  expect(isSystemHeader(path)).toBe(true);
});

describe('the gate', () => {
  const outcomeOf = (base: BuildProfile, head: BuildProfile, least = 0.01) =>
    gateOutcome(compareBuilds(base, head), base, least);
  const logged = (...times: number[]): BuildProfile => ({
    format: 1,
    kind: 'clean',
    ninja: ninjaProfileOf([times.map((ms, at) => ({ name: `${at}.o`, start_ms: 0, ms }))]),
  });

  it('fails for a cause that is large enough, but not for a new file', () => {
    const slower = profileOf(including(SHOP, '/src/item.h', REGEX));
    expect([0.01, 0.9].map((least) => outcomeOf(profileOf(SHOP), slower, least))).toEqual(['fail', 'pass']);
    expect(outcomeOf(profileOf(SHOP), profileOf({ ...SHOP, 'rank.cc': [500] }))).toBe('pass');
    expect(outcomeOf(logged(900, 900, 900, 900), logged(900, 5000, 1000, 800))).toBe('fail');
    expect(outcomeOf(logged(900, 900, 900, 900), logged(900, 1100, 1000, 800))).toBe('pass');
  });

  it('names a new step beside the traces, and does not fail for it', () => {
    const [base, head] = [logged(900), logged(900, 60_000)].map(({ ninja }) => ({ ...profileOf(SHOP), ninja }));
    expect(named(base!, head!)).toEqual(['1.o is new']);
    expect(outcomeOf(base!, head!)).toBe('pass');
  });

  describe('where a compile has left no trace', () => {
    const withSteps = (code: Code, untraced = '', untracedMs = 900): BuildProfile => ({
      ...profileOf(code, { sources: sourcesOf(code).filter((source) => source !== untraced) }),
      ninja: ninjaProfileOf([
        sourcesOf(code).map((source) => ({
          name: `${source}.o`,
          start_ms: 0,
          ms: source === untraced ? untracedMs : 900,
        })),
      ]),
    });

    it('cannot tell if that is so in one build', () => {
      const slower = including(SHOP, 'tax.cc', REGEX);
      expect(outcomeOf(withSteps(SHOP), withSteps(slower, 'tax.cc'))).toBe('unsure');
      expect(compareBuilds(withSteps(SHOP, 'tax.cc'), withSteps(slower))).toMatchObject({
        causes: [],
        doubts: [expect.stringContaining('tax.cc')],
      });
    });

    it("goes by the step's time if that is so in both", () => {
      const base = withSteps(SHOP, 'tax.cc');
      expect([900, 9000].map((ms) => outcomeOf(base, withSteps(SHOP, 'tax.cc', ms)))).toEqual(['pass', 'fail']);
    });
  });

  it('does not pass where the evidence is missing', () => {
    const [clean, few] = [profileOf(SHOP), { sources: ['tax.cc'] }];
    expect(outcomeOf(profileOf(SHOP, { ...few, kind: 'incremental' }), clean)).toBe('unsure');
    expect(outcomeOf(clean, profileOf(SHOP, few))).toBe('unsure');
    expect(outcomeOf(clean, logged(900))).toBe('unsure');
    expect(outcomeOf(logged(900, 900, 900), logged(2000, 2000, 2000))).toBe('unsure');
  });
});
