import { withoutMassFailures } from './mass-failures';
import { onsetsOf } from './regressions/failure-onsets';
import { KINDS, PASSED } from './states';
import { judgeFailures } from './verdicts/judge';

const STATES: Record<string, number> = { '.': PASSED, F: KINDS.failure, T: KINDS.timeout, C: KINDS.crash };

/** "3. 2F" is three passes and then two failures, on a commit each. */
function history(text: string) {
  const letters = text.split(' ').flatMap((part) => Array<string>(parseInt(part) || 1).fill(part.at(-1)!));
  return { states: Uint8Array.from(letters, (letter) => STATES[letter]!), uuids: letters.map((_, at) => at) };
}

it.each([
  ['10. F', []],
  ['10. 2F', ['10 open']],
  ['3. 3F', ['3 open']],
  ['10. 5F 19. F', ['10 fixed']],
  ['10. 5F 19. 3F', ['10 fixed', '34 open']],
  ['60. 4F 30. 4F 20.', ['60 fixed', '94 fixed']],
  ['10. F 25. 4F', ['36 open']],
  ['3. F 2. F 4. 2F 3. F 10. 2F', []],
])('finds the breaks of %s', (text, expected) => {
  const onsets = onsetsOf(history(text), 0);
  expect(onsets.map(({ likeliest, fixedAt }) => `${likeliest.bad} ${fixedAt ? 'fixed' : 'open'}`)).toEqual(expected);
});

it.each([
  ['10. 5C', 'F', 'fails-at-base'],
  ['10. 5F', 'C', 'other-kind'],
  ['5. 5C 25. 5F', 'C', 'was-fixed'],
  ['5. T 5. T 5. T 2.', 'T', 'flakes'],
])('judges after %s a %s as %s', (text, letter, ground) => {
  expect(judgeFailures([{ test: 't', state: STATES[letter]!, histories: [history(text)] }])).toMatchObject([
    { ground },
  ]);
});

it('leaves out commits that broke many tests and were reverted, but not the newest', () => {
  const runs = [0, 0, 30, 0, 0, 30, 0, 30].map((failures, uuid) => ({ uuid, failures }));
  expect(withoutMassFailures(runs).map(({ uuid }) => uuid)).toEqual([0, 1, 3, 4, 6, 7]);
});
