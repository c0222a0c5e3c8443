import { Classifier } from './classifier';
import { readRules } from './read-rules';
import { DEFAULT_RULES, rulesId } from './rules';

it('lays each entry over the default', () => {
  expect(readRules({})).toEqual(DEFAULT_RULES);
  expect(readRules({ ranks: { LEAK: 4 }, expectedCovers: { CRASH: ['LEAK'] } })).toEqual({
    ...DEFAULT_RULES,
    ranks: { ...DEFAULT_RULES.ranks, LEAK: 4 },
    expectedCovers: { ...DEFAULT_RULES.expectedCovers, CRASH: ['LEAK'] },
  });
});

it('gives rules the same id in any order of keys, and other rules another', () => {
  const idOf = (aliases: object) => rulesId(readRules({ aliases }));
  expect(idOf({ A: 'FAIL', B: 'TEXT' })).toBe(idOf({ B: 'TEXT', A: 'FAIL' }));
  expect(idOf({ A: 'FAIL', B: 'TEXT' })).not.toBe(idOf({ A: 'TEXT', B: 'FAIL' }));
});

it('takes any word, and lets a ranked one be an alias', () => {
  const classifier = new Classifier(
    readRules(JSON.parse('{"ranks":{"__proto__":1},"aliases":{"TEXT":"FAIL","constructor":"CRASH"}}')),
  );
  expect(classifier.format(classifier.parse('TEXT __proto__ constructor toString'))).toBe('CRASH __proto__ FAIL');
});

it.each<[unknown, RegExp]>([
  [[], /^The rules must be an object/],
  [{ alias: {} }, /^Unknown key "alias"/],
  [{ ranks: [] }, /^ranks must be an object/],
  [{ ranks: { LEAK: '4' } }, /^ranks\.LEAK must be a number/],
  [{ ranks: { 'TWO WORDS': 4 } }, /^Each key of ranks .*"TWO WORDS"/],
  [{ ranks: { fail: 40 } }, /^ranks\.fail differs .* only in case/],
  [{ ranks: Object.fromEntries(Array.from({ length: 22 }, (_, n) => [`W${n}`, n])) }, /^ranks may have at most 30/],
  [{ aliases: { MISSING: 'FAILURE' } }, /^aliases\.MISSING must be a ranked word/],
  [{ aliases: { MISSING: 'toString' } }, /^aliases\.MISSING must be a ranked word/],
  [{ aliases: { MISSING: 'TEXT', TEXT: 'FAIL' } }, /^aliases\.MISSING .* not itself an alias/],
  [{ aliases: { PASS: 'FAIL' } }, /^aliases\.PASS/],
  [{ failsAt: 48 }, /^failsAt must be a ranked word/],
  [{ failsAt: 'PASS' }, /^failsAt .* every test would fail/],
  [{ expectedCovers: { FAIL: 'TEXT' } }, /^expectedCovers\.FAIL must be a list/],
  [{ expectedCovers: { FAIL: ['TEXT', 'TXT'] } }, /^expectedCovers\.FAIL\[1\]/],
  [{ expectedCovers: { FLAKY: [] } }, /^Each key of expectedCovers .*"FLAKY"/],
])('refuses %j and names the key', (rules, message) => {
  expect(() => readRules(rules)).toThrow(message);
});
