import { withoutVerdict } from './runner-exit';

it.each([
  [0, 0, [], 'pass'],
  [1, 0, [], 'fail'],
  [0, 2, [], 'fail'],
  [0, 0, ['The run was interrupted'], 'unsure'],
])('without a verdict, exit code %i with %i failures and the doubts %j is a %s', (code, failures, doubts, outcome) =>
  expect(withoutVerdict(code, failures, doubts).outcome).toBe(outcome),
);
